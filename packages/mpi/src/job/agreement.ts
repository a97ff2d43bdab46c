import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { FFTError, type FFTErrorCode } from '@omnifft/core';
import type { Handles } from '../binding/mpi.js';
import type { Communicator } from './communicator.js';

/** A thrown value. It is wrapped in an object because anything can be thrown, including `undefined`. */
export interface Failure {
  readonly error: unknown;
}

/** What each rank tells the others after an agreement has failed, so that all of them can give the cause. */
interface RankStatus {
  readonly activity: string;
  readonly failure?: { readonly name: string; readonly message: string; readonly code?: FFTErrorCode };
}

/**
 * A non-blocking reduction in which each rank says what it is about to do, and whether it has failed. Every collective
 * operation begins with an agreement, and so does leaving the job. A rank's agreement is therefore always matched by an
 * agreement on every other rank, whatever that rank is doing, and no rank is left waiting in an MPI call that another
 * will never make.
 */
export class Agreement {
  private readonly contribution: Float64Array;
  private readonly maxima = new Float64Array(3);
  private readonly request: Handles;

  /** `activity` is a phrase such as 'gathering', which an error message puts after 'rank 0 is'. */
  constructor(
    private readonly communicator: Communicator,
    private readonly activity: string,
    private readonly failure?: Failure,
  ) {
    const { mpi, handle } = communicator;
    const digest = createHash('sha256').update(activity).digest().readUIntBE(0, 6);
    // The maximum of the negated digests gives the least digest. The activities match if it equals the greatest.
    this.contribution = Float64Array.of(digest, -digest, failure ? 1 : 0);
    this.request = mpi.handles([0]);
    mpi.call('Iallreduce', this.contribution, this.maxima, 3, mpi.abi.double, mpi.abi.max, handle, this.request);
  }

  isComplete(): boolean {
    return this.communicator.mpi.test(this.request);
  }

  /**
   * The failure that this rank must throw, if any. Call it once the agreement is complete. Either every rank gets a
   * failure or none does.
   */
  outcome(): Failure | undefined {
    const [greatest, negatedLeast, failed] = this.maxima;
    if (greatest === -negatedLeast && !failed) return undefined;
    const { activity, failure } = this;
    const statuses = this.communicator.gather<RankStatus>({ activity, failure: failure && summarise(failure.error) });
    return failure ?? { error: othersFailure(statuses) ?? disagreement(statuses) };
  }
}

function summarise(error: unknown): RankStatus['failure'] {
  if (!(error instanceof Error)) return { name: 'Error', message: inspect(error) };
  const code = error instanceof FFTError ? error.code : undefined;
  return { name: String(error.name), message: String(error.message), code };
}

function othersFailure(statuses: readonly RankStatus[]): Error | undefined {
  const rank = statuses.findIndex(({ failure }) => failure);
  const failure = statuses[rank]?.failure;
  if (!failure) return undefined;
  const message = `rank ${rank} failed: ${failure.message}`;
  return failure.code ? new FFTError(failure.code, message) : Object.assign(new Error(message), { name: failure.name });
}

function disagreement(statuses: readonly RankStatus[]): FFTError {
  const other = statuses.findIndex(({ activity }) => activity !== statuses[0].activity);
  const sides = `rank 0 is ${statuses[0].activity}, but rank ${other} is ${statuses[other].activity}`;
  return new FFTError('INVALID_ARGUMENT', `the ranks disagree: ${sides}; all must make the same calls in one order`);
}
