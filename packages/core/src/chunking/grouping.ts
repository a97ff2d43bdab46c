// Which axes can share a pass.
import { product } from '../math/integers.js';
import type { ChunkLimits } from './pass.js';
import { type ArrayForm, byReach, scalarsPer } from './view.js';

/** Scalars that a chunk takes from each place it touches: 128 bytes of f32, a transaction of a GPU's memory. */
const NARROWEST_RUN = 32;

/** An array, and how its axes lie in memory. */
export interface StridedForm extends ArrayForm {
  readonly reach: readonly number[];
}

/** The scalars in the smallest chunk that holds all of these axes and does not pick at memory. */
export function leastChunk(axes: readonly number[], form: StridedForm): number {
  const { shape, reach } = form;
  let run = scalarsPer(form);
  let lines = 1;
  for (const axis of byReach(shape.keys(), reach)) {
    const count = axes.includes(axis) ? shape[axis] : Math.min(shape[axis], Math.ceil(NARROWEST_RUN / run));
    if (!axes.includes(axis)) lines *= count;
    run *= count;
  }
  return lines * scalarsPer(form) * product(axes.map((axis) => shape[axis]));
}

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
