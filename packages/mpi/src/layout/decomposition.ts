import type { Problem } from '../problem.js';
import type { Box, Grid } from '../types.js';
import { shareOf, stridesOf } from './box.js';
import { type Group, indexInGroup, squarestFactors } from './group.js';

/** One way for the ranks to share the array, and the axes that they transform while it lies that way. */
export interface StageLayout {
  /** For each axis, the group that shares it out. Every rank has the whole of the others. */
  readonly splits: readonly (Group | undefined)[];
  /** The axes in memory, from the outermost. That one is never among `axes`, so the work divides along it. */
  readonly order: readonly number[];
  readonly axes: readonly number[];
}

/** The stages of a transform, with an exchange between each and the next. */
export interface Decomposition {
  /** The array that the stages index. A long line is a matrix here. */
  readonly shape: readonly number[];
  /** That shape as it travels: a real transform halves the last axis. */
  readonly complexShape: readonly number[];
  readonly layouts: readonly StageLayout[];
  /** For each exchange, the ranks that trade with each other. */
  readonly groups: readonly Group[];
}

/** An inverse transform takes the forward route backwards, so it accepts what the forward one leaves. */
export function decompositionOf(problem: Problem, grid: Grid): Decomposition {
  const decomposition =
    problem.shape.length === 1 ? lineDecomposition(problem, grid[0]) : volumeDecomposition(problem, grid);
  if (!problem.isInverse) return decomposition;
  return { ...decomposition, layouts: decomposition.layouts.toReversed(), groups: decomposition.groups.toReversed() };
}

/** Slabs are pencils on a grid of one column, whose rows have nobody to trade with. */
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
    // One exchange among all ranks moves half the bytes of retracing both of the pencils'.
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

export function boxOf(globalShape: readonly number[], { splits, order }: StageLayout, rank: number): Box {
  const shares = globalShape.map((length, axis) => {
    const group = splits[axis];
    return group ? shareOf(length, group.size, indexInGroup(group, rank)) : { start: 0, length };
  });
  const shape = shares.map(({ length }) => length);
  return { globalShape, start: shares.map(({ start }) => start), shape, strides: stridesOf(shape, order) };
}

/** A rank's input and output, in the caller's terms. */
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

/** Whole rows of a matrix, as a stretch of the line. */
function asLine({ globalShape: [rows, columns], start, shape }: Box): Box {
  return { globalShape: [rows * columns], start: [start[0] * columns], shape: [shape[0] * columns], strides: [1] };
}
