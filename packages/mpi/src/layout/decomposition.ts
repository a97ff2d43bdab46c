import type { Problem } from '../problem.js';
import type { Box, Grid } from '../types.js';
import { shareOf, stridesOf } from './box.js';
import { type Group, indexInGroup, squarestFactors } from './group.js';

/** How the array is distributed during one stage, and which of its axes the ranks transform in that stage. */
export interface StageLayout {
  /** For each axis, the group of ranks that divides it, or undefined if every rank holds the whole axis. */
  readonly splits: readonly (Group | undefined)[];
  /**
   * The order of the axes in memory, the outermost first. The outermost axis is never transformed in the same stage, so
   * a box can be sliced along it.
   */
  readonly order: readonly number[];
  /** The axes to transform. A stage with none only reorders the data. */
  readonly axes: readonly number[];
}

/** The layouts that a transform passes through, with an exchange between each layout and the next. */
export interface Decomposition {
  /** The shape of the array that the layouts describe. A one-dimensional transform is treated as a matrix. */
  readonly shape: readonly number[];
  /** The shape of the complex array that is exchanged. For a real transform, its last axis is about half as long. */
  readonly complexShape: readonly number[];
  readonly layouts: readonly StageLayout[];
  /** For each exchange, the group within which the ranks send to each other. */
  readonly groups: readonly Group[];
}

/**
 * An inverse transform passes through the forward transform's layouts in reverse, so that it accepts the spectrum as
 * the forward transform leaves it.
 */
export function decompositionOf(problem: Problem, grid: Grid): Decomposition {
  const decomposition =
    problem.shape.length === 1 ? lineDecomposition(problem, grid[0]) : volumeDecomposition(problem, grid);
  if (!problem.isInverse) return decomposition;
  return { ...decomposition, layouts: decomposition.layouts.toReversed(), groups: decomposition.groups.toReversed() };
}

/**
 * The decomposition of an array of two or more axes. Slabs are the special case of a grid with one column: each row
 * then has a single rank, so the exchange within rows is left out.
 */
function volumeDecomposition({ shape, isReal, order }: Problem, [rows, columns]: Grid): Decomposition {
  const column: Group = { size: rows, stride: columns };
  const row: Group = { size: columns, stride: 1 };
  const natural = [...shape.keys()];
  const swapped = [1, 0, ...natural.slice(2)];

  const first: StageLayout = { splits: [column, row], order: natural, axes: natural.slice(columns === 1 ? 1 : 2) };
  const middle: StageLayout = { splits: [column, undefined, row], order: natural, axes: [1] };
  const last: StageLayout = { splits: [undefined, column, row], order: swapped, axes: [0] };
  const layouts = columns === 1 ? [first, last] : [first, middle, last];
  const groups = columns === 1 ? [column] : [row, column];
  if (order === 'natural') {
    // Returning to the first layout by one exchange among all ranks moves half as many bytes as undoing the pencils'
    // two exchanges would.
    layouts.push({ ...first, axes: [] });
    groups.push({ size: rows * columns, stride: 1 });
  }
  const complexShape = isReal ? shape.with(-1, Math.floor(shape[shape.length - 1] / 2) + 1) : shape;
  return { shape, complexShape, layouts, groups };
}

/**
 * The six-step algorithm. With x[j1·n2 + j2] as a matrix, transform the columns, multiply by W^(k1·j2) and transform
 * the rows. That leaves X[k1 + n1·k2] at (k1, k2), which is the natural order once the columns are outermost.
 */
function lineDecomposition({ shape: [length], order }: Problem, ranks: number): Decomposition {
  const all: Group = { size: ranks, stride: 1 };
  const byRows: StageLayout = { splits: [all], order: [0, 1], axes: [] };
  const byColumns: StageLayout = { splits: [undefined, all], order: [1, 0], axes: [] };
  const layouts = [byRows, { ...byColumns, axes: [0] }, { ...byRows, axes: [1] }];
  if (order === 'natural') layouts.push(byColumns);
  const shape = squarestFactors(length);
  return { shape, complexShape: shape, layouts, groups: layouts.slice(1).map(() => all) };
}

/** The part of the array that a rank holds in a layout. */
export function boxOf(globalShape: readonly number[], { splits, order }: StageLayout, rank: number): Box {
  const shares = globalShape.map((length, axis) => {
    const group = splits[axis];
    return group ? shareOf(length, group.size, indexInGroup(group, rank)) : { start: 0, length };
  });
  const shape = shares.map(({ length }) => length);
  return { globalShape, start: shares.map(({ start }) => start), shape, strides: stridesOf(shape, order) };
}

/**
 * A rank's input and output boxes as the caller sees them. For a one-dimensional transform they index the line, not the
 * matrix, unless the spectrum is left transposed.
 */
export function callerBoxesOf(
  problem: Problem,
  decomposition: Decomposition,
  rank: number,
): { input: Box; output: Box } {
  const layouts = problem.isInverse ? decomposition.layouts.toReversed() : decomposition.layouts;
  let signal = boxOf(decomposition.shape, layouts[0], rank);
  let spectrum = boxOf(decomposition.complexShape, layouts[layouts.length - 1], rank);
  if (problem.shape.length === 1) {
    signal = asLine(signal);
    spectrum = problem.order === 'natural' ? asLine(withAxesSwapped(spectrum)) : withAxesSwapped(spectrum);
  }
  return problem.isInverse ? { input: spectrum, output: signal } : { input: signal, output: spectrum };
}

function withAxesSwapped({ globalShape, start, shape, strides }: Box): Box {
  return {
    globalShape: globalShape.toReversed(),
    start: start.toReversed(),
    shape: shape.toReversed(),
    strides: strides.toReversed(),
  };
}

/** Converts a box of whole rows of the matrix into the range of the one-dimensional array that those rows hold. */
function asLine({ globalShape: [rows, columns], start, shape }: Box): Box {
  return { globalShape: [rows * columns], start: [start[0] * columns], shape: [shape[0] * columns], strides: [1] };
}
