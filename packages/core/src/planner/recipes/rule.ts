import type { Strategy } from '../../contract/backend.js';
import type { Index, Loop } from '../../ir/affine.js';
import type { Expr, Write } from '../../ir/nodes.js';
import type { Builder } from './builder.js';
import type { Recipe, RuleName } from './recipe.js';
import type { Search } from './search.js';

/** A one-dimensional transform to find a recipe for. */
export interface Task {
  readonly length: number;
  /** Real data on one side, and ⌊length/2⌋ + 1 bins on the other. */
  readonly real: boolean;
  /** How many lines of the batch are adjacent in memory; 1 if each line is contiguous. */
  readonly width: number;
  readonly inTile: boolean;
}

/** A recipe that a rule proposes for a task, with its price. */
export interface Candidate {
  readonly recipe: Recipe;
  /** The cost of transforming one line. It is infinite where there is no way to do the task. */
  readonly cost: number;
  /** The longest temporary of one line, in elements. */
  readonly span: number;
}

/**
 * Rules see their data through these two functions and never as buffers. A rule that pads, permutes or scales wraps
 * the function it was given and hands it on, so the work folds into the loads and stores of a neighbouring pass.
 */
export type Source = (position: Index) => Expr;
export type Sink = (position: Index, value: Expr) => Write[];

/** The batch. Temporaries are laid out as [outer][position][inner], so that adjacent lines stay adjacent. */
export interface Lines {
  readonly outer: readonly Loop[];
  readonly inner: readonly Loop[];
}

/** An unnormalised transform to emit. A real one goes to its half spectrum in direction 1, and back in −1. */
export interface DftJob {
  readonly real: boolean;
  readonly direction: 1 | -1;
  readonly lines: Lines;
  readonly source: Source;
  readonly sink: Sink;
}

/** The rules that a plan may use, each under its `RuleName`. */
export type Rules = Readonly<Record<string, Rule>>;

/** One FFT algorithm. `propose` prices its ways of doing a task, and `emit` writes the stages of a chosen recipe. */
export interface Rule {
  /**
   * If set, the rule is used only under this strategy. It is then asked first, and the ordinary rules get only the
   * tasks that it cannot do.
   */
  readonly strategy?: Strategy;
  /** Absent from the rules for shared kernels, which `FixedSearch` applies without comparing them. */
  propose?(task: Task, search: Search): Candidate[];
  /** Must finish reading the source before it writes to the sink, which may be the same memory. */
  emit(recipe: Recipe, job: DftJob, builder: Builder): void;
}

/** The batch of a job inside a tile, which holds a single line. */
export const ONE_LINE: Lines = { outer: [], inner: [] };

/** A candidate whose rule runs each of `parts` and keeps a line's worth of temporaries. */
export function composed(
  rule: RuleName,
  task: Task,
  parts: readonly Candidate[],
  cost: number,
  reversed = false,
): Candidate {
  const recipe = { rule, length: task.length, parts: parts.map((part) => part.recipe), ...(reversed && { reversed }) };
  return { recipe, cost, span: Math.max(task.real ? task.length >> 1 : task.length, ...parts.map(({ span }) => span)) };
}

/** The number of bins in the half spectrum of a real signal of this length. */
export function binsOf(length: number): number {
  return (length >> 1) + 1;
}

/** The lines with one more loop, whose lines lie next to each other. */
export function withInner({ outer, inner }: Lines, loop: Loop): Lines {
  return { outer, inner: [loop, ...inner] };
}
