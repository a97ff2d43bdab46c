import { type Index, scaled, sum, ZERO } from '../ir/affine.js';
import { im, load, pack, re, store } from '../ir/expressions.js';
import type { Expr, LogicalBuffer, Write } from '../ir/nodes.js';
import type { ArrayLayout } from '../problem/layout.js';
import type { Lines } from './recipes/rule.js';

/** One position for each axis. */
export type Point = readonly Index[];

/**
 * The shape of a grid, and its strides. The strides are used only to order loops and to lay out temporaries, not to
 * compute addresses, so a grid that wraps another may keep the strides of the wrapped grid.
 */
export interface Extent {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
}

/**
 * An array of several axes that is read through a function, as a rule reads a line. Wrapping the function pads, shifts
 * or scales the array without a pass of its own.
 */
export interface GridSource extends Extent {
  read(point: Point): Expr;
}

export interface GridSink {
  write(point: Point, value: Expr): Write[];
}

export type Grid = GridSource & GridSink;

/** The position of a point in a row-major array of this shape. */
export function positionIn(shape: readonly number[], point: Point): Index {
  return point.reduce((position, at, axis) => sum(scaled(position, shape[axis]), at), ZERO);
}

/** A grid that reads and writes one buffer, or two buffers that hold the real and imaginary parts of a split array. */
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
