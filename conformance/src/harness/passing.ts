import type { Geometry } from './geometry.js';
import type { Runnable } from './rig.js';
import { ensureFits, hostStorage, partsOf, residentStorage, type Storage } from './storage.js';

/** A 'long' host array goes on past its span, which only a layout with strides or an offset allows. */
export type Place = 'host' | 'long' | 'resident';

/** How a case hands its arrays to a plan. */
export interface Passing {
  /** Default: 'host'. */
  readonly input?: Place;
  /** 'input' runs in place. Default: 'host'. */
  readonly output?: Place | 'input';
  /** Uses `createPlanSync` and `runSync`. */
  readonly sync?: boolean;
}

const SURPLUS_ELEMENTS = 5;

export function storagesOf(subject: Runnable, passing: Passing): { input: Storage[]; output: Storage[] } {
  const { input = 'host', output = 'host' } = passing;
  if (output !== 'input') return { input: make(subject, 'input', input), output: make(subject, 'output', output) };
  const shared = make(subject, subject.output.span > subject.input.span ? 'output' : 'input', input);
  return { input: shared, output: shared };
}

function make(subject: Runnable, side: 'input' | 'output', place: Place): Storage[] {
  const geometry: Geometry = subject[side];
  if (place === 'resident') {
    const buffers = partsOf(subject.plan.buffers()[side]);
    ensureFits(`the resident ${side}`, buffers, geometry);
    return buffers.map(residentStorage);
  }
  const length = geometry.span + (place === 'long' ? SURPLUS_ELEMENTS * geometry.width : 0);
  return Array.from({ length: geometry.parts }, () => hostStorage(subject.traits, length));
}
