import { product } from '@omnifft/core/internal';
import type { Box } from '../types.js';

/** The range of global indices that a box covers, without its layout in memory. */
export type Extent = Pick<Box, 'start' | 'shape'>;

/** The strides of a dense array whose axes run, from the outermost, in this order. */
export function stridesOf(shape: readonly number[], order: readonly number[]): number[] {
  return shape.map((_, axis) => product(order.slice(order.indexOf(axis) + 1).map((inner) => shape[inner])));
}

/**
 * Divides a length into `parts` consecutive shares, and gives share number `part`. The shares differ in length by at
 * most one, and the longer come first.
 */
export function shareOf(length: number, parts: number, part: number): { start: number; length: number } {
  const [least, spare] = [Math.floor(length / parts), length % parts];
  return { start: part * least + Math.min(part, spare), length: least + (part < spare ? 1 : 0) };
}

/** How many of the shares that `shareOf` makes are needed to cover the first `count` indices of the length. */
export function sharesOver(length: number, parts: number, count: number): number {
  const [least, spare] = [Math.floor(length / parts), length % parts];
  const inLarger = spare * (least + 1);
  return count <= inLarger ? Math.ceil(count / (least + 1)) : spare + Math.ceil((count - inLarger) / least);
}

export function intersection(a: Extent, b: Extent): Extent | undefined {
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const shape = start.map(
    (first, axis) => Math.min(a.start[axis] + a.shape[axis], b.start[axis] + b.shape[axis]) - first,
  );
  return shape.every((length) => length > 0) ? { start, shape } : undefined;
}

/**
 * The slice of a box that starts `first` planes into it along an axis, and is at most `thickness` planes thick. It is
 * undefined if `first` is past the end of the box.
 */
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
