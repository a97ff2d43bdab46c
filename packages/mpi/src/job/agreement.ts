import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { FFTError, type FFTErrorCode } from '@omnifft/core';
import type { Handles } from '../binding/mpi.js';
import type { Communicator } from './communicator.js';

/** Boxed, since anything can be thrown. */
export interface Failure {
  readonly error: unknown;
}

interface RankStatus {
  readonly activity: string;
  readonly failure?: { readonly name: string; readonly message: string; readonly code?: FFTErrorCode };
}

/**
 * Each rank says what it is about to do, and whether it has failed. Every collective operation begins with a meeting,
 * and so does leaving the job. Whatever the ranks are doing, their meetings therefore match, and none is left waiting
 * in a call that another will never make.
 */
export class Agreement {
  private readonly contribution: Float64Array;
  private readonly maxima = new Float64Array(3);
  private readonly request: Handles;

  /** `purpose` completes 'rank 0 is …'. */
  constructor(
    private readonly communicator: Communicator,
    private readonly activity: string,
    private readonly failure?: Failure,
  ) {
    const { mpi, handle } = communicator;
    const digest = createHash('sha256').update(activity).digest().readUIntBE(0, 6);
    // One reduction finds the greatest digest and the least.
    this.contribution = Float64Array.of(digest, -digest, failure ? 1 : 0);
    this.request = mpi.handles([0]);
    mpi.call('Iallreduce', this.contribution, this.maxima, 3, mpi.abi.double, mpi.abi.max, handle, this.request);
  }

  isComplete(): boolean {
    return this.communicator.mpi.test(this.request);
  }

  /** Once everyone has come: what this rank must throw. Either all ranks get a failure, or none does. */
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
