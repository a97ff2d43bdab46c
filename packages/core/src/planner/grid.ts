import { type Index, scaled, sum, ZERO } from '../ir/affine.js';
import { im, load, pack, re, store } from '../ir/expressions.js';
import type { Expr, LogicalBuffer, Write } from '../ir/nodes.js';
import type { ArrayLayout } from '../problem/layout.js';
import type { Lines } from './recipes/rule.js';

/** One position for each axis. */
export type Point = readonly Index[];

/** The strides only order the loops and the temporaries, so a grid that wraps another may keep that one's. */
export interface Extent {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
}

/** An array of several axes, seen as rules see a line: through functions, which can be wrapped. */
export interface GridSource extends Extent {
  read(point: Point): Expr;
}

export interface GridSink {
  write(point: Point, value: Expr): Write[];
}

export type Grid = GridSource & GridSink;

/** In a row-major array. */
export function positionIn(shape: readonly number[], point: Point): Index {
  return point.reduce((position, at, axis) => sum(scaled(position, shape[axis]), at), ZERO);
}

/** Two buffers are the parts of a split array. */
export function gridOver({ shape, strides, offset }: ArrayLayout, [first, second]: readonly LogicalBuffer[]): Grid {
  const address = (point: Point): Index => sum(offset, ...point.map((at, axis) => scaled(at, strides[axis])));
  return {
    shape,
    strides,
    read: (point) =>
      second ? pack(load(first, address(point)), load(second, address(point))) : load(first, address(point)),
    write: (point, value) =>
      second
        ? [store(first, address(point), re(value)), store(second, address(point), im(value))]
        : [store(first, address(point), value)],
  };
}

/** The lines of a grid along one axis. */
export interface Sweep {
  readonly axis: number;
  readonly lines: Lines;
  /** How many lines are adjacent in memory. */
  readonly width: number;
  /** The grid's point at a position of the current line. */
  at(position: Index): Point;
}
