// Decides which axes can be transformed together in one pass.
import { product } from '../math/integers.js';
import type { ChunkLimits } from './pass.js';
import { type ArrayForm, scalarsPer, sortedByStride } from './view.js';

/** The fewest contiguous scalars that a chunk should copy at a time: 128 bytes of f32, one GPU memory transaction. */
const NARROWEST_RUN = 32;

/** An array's shape and element type, with the absolute value of each axis's stride. */
export interface StridedForm extends ArrayForm {
  readonly absoluteStrides: readonly number[];
}

/**
 * The number of scalars in the smallest chunk that holds these axes whole and is still made of contiguous runs of at
 * least `NARROWEST_RUN` scalars.
 */
export function leastChunk(axes: readonly number[], form: StridedForm): number {
  const { shape, absoluteStrides } = form;
  let run = scalarsPer(form);
  let lines = 1;
  for (const axis of sortedByStride(shape.keys(), absoluteStrides)) {
    const count = axes.includes(axis) ? shape[axis] : Math.min(shape[axis], Math.ceil(NARROWEST_RUN / run));
    if (!axes.includes(axis)) lines *= count;
    run *= count;
  }
  return lines * scalarsPer(form) * product(axes.map((axis) => shape[axis]));
}

/** Whether a chunk can hold these axes whole, with enough lines along the other axes to give every device one. */
export function fitsOnePass(axes: readonly number[], form: StridedForm, { capacity, devices }: ChunkLimits): boolean {
  const lines = product(form.shape.filter((_, axis) => !axes.includes(axis)));
  return lines >= devices && leastChunk(axes, form) <= capacity;
}

/** Puts the axes, in their order, into as few passes as will hold them. */
export function groupsOf(axes: readonly number[], form: StridedForm, limits: ChunkLimits): number[][] {
  const groups: number[][] = [];
  for (const axis of axes) {
    const group = groups.at(-1);
    if (group && fitsOnePass([...group, axis], form, limits)) group.push(axis);
    else groups.push([axis]);
  }
  return groups;
}
