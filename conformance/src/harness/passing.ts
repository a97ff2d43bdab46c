import type { PlanUnderTest } from './case-context.js';
import type { Geometry } from './geometry.js';
import { ensureFits, hostStorage, partsOf, residentStorage, type Storage } from './storage.js';

/**
 * Where an array lives. 'long' is a host array with spare elements past the span of its layout, which a plan accepts
 * only if the spec has strides or an offset.
 */
export type ArrayLocation = 'host' | 'long' | 'resident';

/** How a case hands its arrays to a plan. */
export interface ArrayPassing {
  /** Default: 'host'. */
  readonly input?: ArrayLocation;
  /** 'input' runs in place. Default: 'host'. */
  readonly output?: ArrayLocation | 'input';
  /** Uses `createPlanSync` and `runSync`. */
  readonly sync?: boolean;
}

const SURPLUS_ELEMENTS = 5;

/** Allocates a run's input and output. A run in place gets one set of arrays for both, sized for the larger. */
export function storagesOf(subject: PlanUnderTest, passing: ArrayPassing): { input: Storage[]; output: Storage[] } {
  const { input = 'host', output = 'host' } = passing;
  if (output !== 'input')
    return { input: createStorages(subject, 'input', input), output: createStorages(subject, 'output', output) };
  const shared = createStorages(subject, subject.output.span > subject.input.span ? 'output' : 'input', input);
  return { input: shared, output: shared };
}

function createStorages(subject: PlanUnderTest, side: 'input' | 'output', location: ArrayLocation): Storage[] {
  const geometry: Geometry = subject[side];
  if (location === 'resident') {
    const buffers = partsOf(subject.plan.buffers()[side]);
    ensureFits(`the resident ${side}`, buffers, geometry);
    return buffers.map(residentStorage);
  }
  const length = geometry.span + (location === 'long' ? SURPLUS_ELEMENTS * geometry.width : 0);
  return Array.from({ length: geometry.parts }, () => hostStorage(subject.traits, length));
}
