import { fitsOnePass, type StridedForm } from './grouping.js';
import type { ChunkLimits, ChunkPass } from './pass.js';
import { byReach } from './view.js';

/**
 * A spectral filter in which the data crosses to the device once. The host transforms the `near` axes, which are the
 * contiguous one and as few more as will do. Each chunk then holds all of the `far` ones, so the device can transform
 * them, multiply and transform back.
 */
export interface Division {
  readonly near: readonly number[];
  readonly far: readonly number[];
  /** Who does the near axes: the device too, if it would otherwise have no transform to do. */
  readonly nearPlace: ChunkPass['place'];
}

export function divideAxes(axes: readonly number[], form: StridedForm, limits: ChunkLimits): Division {
  const far = byReach(axes, form.reach);
  const near: number[] = [];
  while (far.length > 0 && !fitsOnePass(far, form, limits)) near.push(far.shift() as number);
  return { near, far, nearPlace: far.length > 0 ? 'host' : undefined };
}
