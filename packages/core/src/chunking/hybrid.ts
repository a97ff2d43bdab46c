import { fitsOnePass, type StridedForm } from './grouping.js';
import type { ChunkLimits, ChunkPass } from './pass.js';
import { sortedByStride } from './view.js';

/**
 * The split of the axes for a spectral filter whose data crosses to the device only once. The host transforms the
 * `near` axes: those with the smallest strides, and as few as possible. Each chunk then holds the `far` axes whole, so
 * the device can transform them, multiply and transform back in one pass.
 */
export interface AxisSplit {
  readonly near: readonly number[];
  readonly far: readonly number[];
  /** Where the near axes are transformed. With no far axes it is left undefined, so that the device has work to do. */
  readonly nearPlace: ChunkPass['place'];
}

export function splitAxes(axes: readonly number[], form: StridedForm, limits: ChunkLimits): AxisSplit {
  const far = sortedByStride(axes, form.absoluteStrides);
  const near: number[] = [];
  while (far.length > 0 && !fitsOnePass(far, form, limits)) near.push(far.shift() as number);
  return { near, far, nearPlace: far.length > 0 ? 'host' : undefined };
}
