import type { Strategy } from '../contract.js';
import { FFTError } from '../errors.js';
import { product } from '../math/integers.js';
import type { Arithmetic } from '../math/ring.js';
import { RULES } from '../rules/index.js';
import type { Candidate, Task } from '../rules/rule.js';
import { type AxisTask, chooseAxisPasses, type Piece } from './axis-passes.js';
import type { Sweep } from './draft.js';
import { reversedOver } from './order.js';
import type { Recipe } from './recipe.js';
import { Search } from './search.js';
import type { Target } from './target.js';

export interface Choice {
  /** For `explain()`: 'axis 1'. */
  readonly purpose: string;
  readonly recipe: Recipe;
}

/** Settles the recipes that a problem asks for as it is emitted, and keeps a record of them. */
export class Chooser {
  readonly search: Search;
  readonly choices: Choice[] = [];

  constructor(target: Target, arithmetic: Arithmetic, strategy?: Strategy) {
    const limited = strategy === 'stockham' ? { ...target, tile: undefined } : target;
    this.search = new Search(limited, arithmetic.kind !== 'modular', strategy);
  }

  /** For a Fourier transform of this length on each line of the sweep. */
  transform(sweep: Sweep, length: number, real: boolean): Recipe {
    const { search } = this;
    const task: Task = { length, real, width: sweep.width, inTile: false };
    // A length with no factors to split has no six-step form of its own.
    const forced =
      search.strategy === 'six-step' && search.cheapest(task, [RULES['six-step'], RULES['real-cooley-tukey']]);
    return this.settle(sweep, forced && forced.cost < Infinity ? forced : search.best(task));
  }

  /** The same with these digits of the spectrum reversed, which every strategy can do. */
  reversedTransform(sweep: Sweep, length: number, real: boolean, digits: readonly number[]): Recipe {
    return this.settle(sweep, reversedOver(digits, { length, real, width: sweep.width, inTile: false }, this.search));
  }

  /** Passes that carry several axes, in the order of the tasks or backwards. Undefined if each axis goes by itself. */
  axisPasses(tasks: readonly AxisTask[], backwards: boolean): Piece[][] | undefined {
    const { strategy, target } = this.search;
    if (!target.tile) return undefined;
    // Where tiles nest they are a CPU's caches, whose costs do not foretell the gain. That is left to tuning.
    const byCost = strategy === 'matrix' || (strategy === undefined && !target.tile.nests);
    if (!byCost && strategy !== 'multi-axis') return undefined;
    const { passes, cost } = chooseAxisPasses(tasks, this.search, !byCost);
    if (cost === Infinity || passes.every((pass) => pass.length === 1)) return undefined;

    const inOrder = <Item>(items: readonly Item[]): Item[] => (backwards ? items.toReversed() : [...items]);
    const ordered = inOrder(passes).map(inOrder);
    for (const pass of ordered) {
      const names = pass.map(({ axis, recipe }) =>
        tasks.some((task) => task.axis === axis && task.length === recipe.length)
          ? `axis ${axis}`
          : `a factor of axis ${axis}`,
      );
      const parts = pass.map(({ recipe }) => recipe);
      const shared: Recipe = { rule: 'tile', length: product(parts.map(({ length }) => length)), parts };
      this.choices.push({ purpose: names.join(' and '), recipe: parts.length > 1 ? shared : parts[0] });
    }
    return ordered;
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

/** For `explain()`, which must not let a strategy seem to be at work where it is not. */
export function printStrategy(strategy: Strategy, choices: readonly Choice[]): string {
  const shows = ({ rule, parts }: Recipe): boolean => {
    if (strategy === 'fused') return rule === 'tile';
    if (strategy === 'multi-axis') return rule === 'tile' && parts.length > 1;
    return rule.startsWith(strategy) || (strategy === 'six-step' && rule === 'real-cooley-tukey');
  };
  const isIn = (recipe: Recipe): boolean => shows(recipe) || recipe.parts.some(isIn);
  const isUsed = strategy === 'stockham' || choices.some(({ recipe }) => isIn(recipe));
  return `strategy: ${strategy}${isUsed ? '' : ', which suits no part of this problem'}`;
}
