import type { Strategy } from '../contract/backend.js';
import type { Target } from '../contract/target.js';
import type { Arithmetic } from '../math/ring.js';
import { FFTError } from '../support/errors.js';
import { FixedSearch } from './fixed-search.js';
import type { Sweep } from './grid.js';
import type { Recipe } from './recipes/recipe.js';
import type { Candidate, Rules, Task } from './recipes/rule.js';
import { Search } from './recipes/search.js';
import { RULES } from './rules/index.js';

/** A recipe that a plan uses, recorded for `explain()`. */
export interface Choice {
  /** What the recipe transforms, such as 'axis 1'. */
  readonly purpose: string;
  readonly recipe: Recipe;
}

/** What the planner is told besides the problem. */
export interface PlannerOptions {
  readonly target: Target;
  /** They must include the rule of `strategy`, and those of a problem whose spectrum is in any order. */
  readonly rules: Rules;
  readonly strategy?: Strategy;
  /** Lets tuning replace a recipe that the search has found with another recipe for the same transform. */
  readonly revise?: (recipe: Recipe) => Recipe;
}

/** Chooses the recipes that a problem asks for while it emits its stages, and keeps a record of them. */
export class Chooser {
  readonly search: Search;
  readonly choices: Choice[] = [];
  private readonly revise: PlannerOptions['revise'];

  constructor(arithmetic: Arithmetic, { target, rules, strategy, revise }: PlannerOptions) {
    // Stockham's dataflow is one pass over memory for each radix, so it has no tiles.
    const limited = strategy === 'stockham' ? { ...target, tile: undefined } : target;
    this.search = new (target.sharesKernels ? FixedSearch : Search)(
      limited,
      arithmetic.kind !== 'modular',
      rules,
      strategy,
    );
    this.revise = revise;
  }

  /** Chooses the recipe for a Fourier transform of this length on each line of the sweep. */
  transform(sweep: Sweep, length: number, real: boolean): Recipe {
    const { search } = this;
    const task: Task = { length, real, width: sweep.width, inTile: false };
    // The six-step strategy cannot split a prime length, which then gets the ordinary search.
    const forced =
      search.strategy === 'six-step' && search.cheapest(task, [RULES['six-step'], RULES['real-cooley-tukey']]);
    return this.choose(sweep, forced && forced.cost < Infinity ? forced : search.best(task));
  }

  /**
   * Turns a candidate from the search into the recipe for the sweep's lines, and records the choice. Throws
   * `UNSUPPORTED` if the search found no way to do the transform.
   */
  choose({ axis, lines, width }: Sweep, { recipe: found, cost }: Candidate): Recipe {
    const { radices, tile } = this.search.target;
    const recipe = this.revise?.(found) ?? found;
    const { length, rule, parts } = recipe;
    if (cost === Infinity) {
      throw new FFTError('UNSUPPORTED', `length ${length} has a prime factor outside ${radices.join(', ')}`);
    }
    // Long contiguous lines go one at a time, so that the temporaries are a line's size and not the batch's.
    const oneAtATime = tile?.nests && width === 1 && lines.outer.length > 0 && parts.length > 0 && rule !== 'tile';
    const chosen: Recipe = oneAtATime ? { rule: 'tile', length, parts: [recipe] } : recipe;
    this.choices.push({ purpose: `axis ${axis}`, recipe: chosen });
    return chosen;
  }
}
