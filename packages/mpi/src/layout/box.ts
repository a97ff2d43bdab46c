import { product } from '@omnifft/core/internal';

/** The part of a distributed array that one rank holds. Everything counts elements: a complex value is one. */
export interface Box {
  /** The whole array. */
  readonly globalShape: readonly number[];
  /** The global index of the box's first element. */
  readonly start: readonly number[];
  /** Has a zero if the rank holds nothing. */
  readonly shape: readonly number[];
  /** Global index `i` is at position Σ (i[axis] − start[axis]) · strides[axis] of the rank's array. */
  readonly strides: readonly number[];
}

/** A box's indices, with no place in memory. */
export type Extent = Pick<Box, 'start' | 'shape'>;

/** The strides of a dense array whose axes run, from the outermost, in this order. */
export function stridesOf(shape: readonly number[], order: readonly number[]): number[] {
  return shape.map((_, axis) => product(order.slice(order.indexOf(axis) + 1).map((inner) => shape[inner])));
}

/** One of `parts` consecutive shares of a length. They differ by at most one, and the larger come first. */
export function shareOf(length: number, parts: number, part: number): { start: number; length: number } {
  const [least, spare] = [Math.floor(length / parts), length % parts];
  return { start: part * least + Math.min(part, spare), length: least + (part < spare ? 1 : 0) };
}

export function intersection(a: Extent, b: Extent): Extent | undefined {
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const shape = start.map(
    (first, axis) => Math.min(a.start[axis] + a.shape[axis], b.start[axis] + b.shape[axis]) - first,
  );
  return shape.every((length) => length > 0) ? { start, shape } : undefined;
}

/** The box's part from `first` along one axis, at most `thickness` long. Undefined past its end. */
export function sliceOf(box: Extent, axis: number, first: number, thickness: number): Extent | undefined {
  return intersection(box, {
    start: box.start.with(axis, box.start[axis] + first),
    shape: box.shape.with(axis, thickness),
  });
}

/** Where a part of a box begins in the box's array. */
export function positionOf(part: Extent, box: Omit<Box, 'globalShape'>): number {
  return part.start.reduce((position, first, axis) => position + (first - box.start[axis]) * box.strides[axis], 0);
}
