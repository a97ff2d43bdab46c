import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { FFTError, type FFTErrorCode } from '@omnifft/core';
import type { Handles } from '../binding/mpi.js';
import type { Communicator } from './communicator.js';

/** Boxed, since anything can be thrown. */
export interface Failure {
  readonly error: unknown;
}

interface Report {
  readonly purpose: string;
  readonly failure?: { readonly name: string; readonly message: string; readonly code?: FFTErrorCode };
}

/**
 * Each rank says what it is about to do, and whether it has failed. Every collective operation begins with a meeting,
 * and so does leaving the job. Whatever the ranks are doing, their meetings therefore match, and none is left waiting
 * in a call that another will never make.
 */
export class Meeting {
  private readonly mine: Float64Array;
  private readonly greatest = new Float64Array(3);
  private readonly request: Handles;

  /** `purpose` completes 'rank 0 is …'. */
  constructor(
    private readonly communicator: Communicator,
    private readonly purpose: string,
    private readonly failure?: Failure,
  ) {
    const { mpi, handle } = communicator;
    const digest = createHash('sha256').update(purpose).digest().readUIntBE(0, 6);
    // One reduction finds the greatest digest and the least.
    this.mine = Float64Array.of(digest, -digest, failure ? 1 : 0);
    this.request = mpi.handles([0]);
    mpi.call('Iallreduce', this.mine, this.greatest, 3, mpi.abi.double, mpi.abi.max, handle, this.request);
  }

  hasEveryoneCome(): boolean {
    return this.communicator.mpi.test(this.request);
  }

  /** Once everyone has come: what this rank must throw. Either all ranks get a failure, or none does. */
  verdict(): Failure | undefined {
    const [greatest, negatedLeast, failed] = this.greatest;
    if (greatest === -negatedLeast && !failed) return undefined;
    const { purpose, failure } = this;
    const reports = this.communicator.gather<Report>({ purpose, failure: failure && summarise(failure.error) });
    return failure ?? { error: othersFailure(reports) ?? disagreement(reports) };
  }
}

function summarise(error: unknown): Report['failure'] {
  if (!(error instanceof Error)) return { name: 'Error', message: inspect(error) };
  const code = error instanceof FFTError ? error.code : undefined;
  return { name: String(error.name), message: String(error.message), code };
}

function othersFailure(reports: readonly Report[]): Error | undefined {
  const rank = reports.findIndex(({ failure }) => failure);
  const failure = reports[rank]?.failure;
  if (!failure) return undefined;
  const message = `rank ${rank} failed: ${failure.message}`;
  return failure.code ? new FFTError(failure.code, message) : Object.assign(new Error(message), { name: failure.name });
}

function disagreement(reports: readonly Report[]): FFTError {
  const other = reports.findIndex(({ purpose }) => purpose !== reports[0].purpose);
  const sides = `rank 0 is ${reports[0].purpose}, but rank ${other} is ${reports[other].purpose}`;
  return new FFTError('INVALID_ARGUMENT', `the ranks disagree: ${sides}; all must make the same calls in one order`);
}
