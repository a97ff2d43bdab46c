import type { Strategy } from '../contract.js';
import { FFTError } from '../errors.js';
import type { Arithmetic } from '../math/ring.js';
import { ORDINARY_RULES, type Rules } from '../rules/index.js';
import type { Candidate, Task } from '../rules/rule.js';
import type { Fourier } from '../transforms/fourier.js';
import type { Draft, Sweep } from './draft.js';
import type { Recipe } from './recipe.js';
import { Search } from './search.js';
import type { Target } from './target.js';

export interface Choice {
  /** For `explain()`: 'axis 1'. */
  readonly purpose: string;
  readonly recipe: Recipe;
}

/** What the planner knows how to do. It is handed in, so that a bundle holds no dataflow that it cannot ask for. */
export interface Repertoire {
  readonly rules: Rules;
  /** In place of a DFT in natural order, an axis at a time. */
  emitFourier?(fourier: Fourier, draft: Draft): void;
}

/** Settles the recipes that a problem asks for as it is emitted, and keeps a record of them. */
export class Chooser {
  readonly search: Search;
  readonly choices: Choice[] = [];

  constructor(
    target: Target,
    arithmetic: Arithmetic,
    readonly repertoire: Repertoire,
    strategy?: Strategy,
  ) {
    this.search = new Search(target, arithmetic.kind !== 'modular', repertoire.rules, strategy);
  }

  /** For a Fourier transform of this length on each line of the sweep. */
  transform(sweep: Sweep, length: number, real: boolean): Recipe {
    const { search } = this;
    const task: Task = { length, real, width: sweep.width, inTile: false };
    // A length with no factors to split has no six-step form of its own.
    const forced =
      search.strategy === 'six-step' &&
      search.cheapest(task, [ORDINARY_RULES['six-step'], ORDINARY_RULES['real-cooley-tukey']]);
    return this.settle(sweep, forced && forced.cost < Infinity ? forced : search.best(task));
  }

  /** Takes a candidate that the search has priced for each line of the sweep. */
  settle({ axis, lines, width }: Sweep, { recipe: found, cost }: Candidate): Recipe {
    const { radices, tile, revise } = this.search.target;
    const recipe = revise?.(found) ?? found;
    const { length, rule, parts } = recipe;
    if (cost === Infinity) {
      throw new FFTError('UNSUPPORTED', `length ${length} has a prime factor outside ${radices.join(', ')}`);
    }
    // Long contiguous lines go one at a time, so that the temporaries are a line's size and not the batch's.
    const oneAtATime = tile?.nests && width === 1 && lines.outer.length > 0 && parts.length > 0 && rule !== 'tile';
    const settled: Recipe = oneAtATime ? { rule: 'tile', length, parts: [recipe] } : recipe;
    this.choices.push({ purpose: `axis ${axis}`, recipe: settled });
    return settled;
  }
}
