import { reflected, sum, ZERO } from '../../ir/affine.js';
import { conj } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Grid, GridSource, Point } from '../../planner/grid.js';
import { rowMajorStrides } from '../../problem/layout.js';

/** One axis of a convolution, of whose full result `count` points from `start` are wanted. */
export interface Span {
  readonly length: number;
  readonly taps: number;
  /** Whether the caller asked to convolve along this axis. */
  readonly isListed: boolean;
  /** Whether the axis needs a transform, or a sum. If not, the operands are just broadcast along it and multiplied. */
  readonly isCyclic: boolean;
  readonly start: number;
  readonly count: number;
}

export interface LinearConvolution {
  readonly spans: readonly Span[];
  readonly real: boolean;
  readonly isCorrelation: boolean;
  /** The signal and the kernel may lack leading axes, which then have length 1. */
  readonly signal: GridSource;
  readonly kernel: GridSource | Float64Array;
  readonly output: Grid;
}

/** An operand with the leading axes that it may lack. */
export function withShape(grid: GridSource, spans: readonly Span[], side: 'length' | 'taps'): GridSource {
  const shape = spans.map((span) => span[side]);
  return { shape, strides: rowMajorStrides(shape), read: (point) => grid.read(point.slice(-grid.shape.length)) };
}

/** A correlation is a convolution with the kernel reversed and conjugated. */
export function oriented(kernel: GridSource, { spans, real, isCorrelation }: LinearConvolution): GridSource {
  if (!isCorrelation) return kernel;
  const reversed = (point: Point): Expr =>
    kernel.read(point.map((at, axis) => (spans[axis].isListed ? reflected(at, spans[axis].taps - 1) : at)));
  return { ...kernel, read: real ? reversed : (point) => conj(reversed(point)) };
}

/** Maps a point of the result to a point of an operand. Only the axes that need no transform are changed. */
export function sharedPoint(point: Point, spans: readonly Span[], side: 'length' | 'taps'): Point {
  return spans.map((span, axis) => {
    if (span.isCyclic) return point[axis];
    return span[side] === 1 ? ZERO : sum(point[axis], span.start);
  });
}
