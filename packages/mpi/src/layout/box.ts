import { product } from '@omnifft/core/internal';
import type { Box } from '../types.js';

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

/** How many of those shares it takes to cover the first `count` of the length. */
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
