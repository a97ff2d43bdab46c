import { product } from '../../math/integers.js';

/** `count` consecutive positions along one axis. */
export interface Interval {
  readonly first: number;
  readonly count: number;
}

/** A rectangular set of points: one interval for each axis. */
export type Box = readonly Interval[];

/** The positions from `first` up to but not including `end`, of which there may be none. */
export function interval(first: number, end: number): Interval {
  return { first, count: Math.max(0, end - first) };
}

export function shapeOf(box: Box): number[] {
  return box.map(({ count }) => count);
}

export function volumeOf(box: Box): number {
  return product(shapeOf(box));
}

/**
 * Boxes that together cover `outer` apart from `inner`, which lies within it and is not empty. Only the two boxes at
 * the ends of the last axis reach outside `inner` along that axis.
 */
export function around(inner: Box, outer: Box): Box[] {
  return outer
    .flatMap(({ first, count }, axis) => {
      const slab = [...outer.slice(0, axis + 1), ...inner.slice(axis + 1)];
      const ends = [interval(first, inner[axis].first), interval(inner[axis].first + inner[axis].count, first + count)];
      return ends.map((end) => slab.with(axis, end));
    })
    .filter((box) => volumeOf(box) > 0);
}

/** Cuts a box along one axis into pieces of `step` positions. The last piece may be shorter. */
export function sliced(box: Box, axis: number, step: number): Box[] {
  const { first, count } = box[axis];
  return Array.from({ length: Math.ceil(count / step) }, (_, piece) =>
    box.with(axis, interval(first + piece * step, first + Math.min(count, (piece + 1) * step))),
  );
}

/** A box that is a whole number of blocks of one shape along every axis. */
export interface Blocked {
  readonly box: Box;
  readonly block: readonly number[];
}

/**
 * Divides a box into blocks of at most `room` points, each of which is whole along as many of the last axes as fit.
 * Points that are left over along the axis that is cut become a second box, with a smaller block.
 */
export function inBlocksOf(box: Box, room: number): Blocked[] {
  const shape = shapeOf(box);
  const axis = shape.findLastIndex((_, at) => product(shape.slice(at)) > room);
  if (axis < 0) return [{ box, block: shape }];
  const step = Math.floor(room / product(shape.slice(axis + 1)));
  return sliced(box, axis, shape[axis] - (shape[axis] % step)).map((part) => ({
    box: part,
    block: part.map(({ count }, at) => (at < axis ? 1 : at === axis ? Math.min(step, count) : count)),
  }));
}
