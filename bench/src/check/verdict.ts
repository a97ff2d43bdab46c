import { messageOf, Unsupported } from '../contestant.js';
import { FamilyReference } from '../family/reference.js';
import { isFamily } from '../family/tasks.js';
import { NttReference } from '../ntt/reference.js';
import type { Untimed } from '../results.js';
import type { Workload } from '../workload.js';
import { Reference, TOLERANCE } from './reference.js';

/** What the references of all kinds of workload have in common. */
export type AnyReference = Pick<Reference, 'workload' | 'input' | 'errorOf'>;
export type Failure = Pick<Untimed, 'status' | 'reason'>;

class WrongResult extends Error {}

export function referenceFor(workload: Workload): AnyReference {
  const ReferenceClass = workload.kind === 'ntt' ? NttReference : isFamily(workload.kind) ? FamilyReference : Reference;
  return new ReferenceClass(workload);
}

/** Returns the result's relative error, or throws if that is over the tolerance. `when` goes into the message. */
export function checkResult(
  reference: AnyReference,
  result: ArrayLike<number>,
  when: string,
  tolerance = TOLERANCE[reference.workload.precision],
): number {
  const error = reference.errorOf(result);
  if (error <= tolerance) return error;
  throw new WrongResult(`relative error ${error.toExponential(1)} ${when}; the limit is ${tolerance.toExponential()}`);
}

/** How to record an error that a contestant or `checkResult` threw. */
export function failureOf(error: unknown): Failure {
  const status = error instanceof Unsupported ? 'unsupported' : error instanceof WrongResult ? 'wrong' : 'failed';
  return { status, reason: messageOf(error) };
}
