import { writeSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { FFTError } from '@omnifft/core';
import { disposeAllDatatypes } from '../binding/datatypes.js';
import { launchedRanks } from '../binding/library.js';
import type { Mpi } from '../binding/mpi.js';
import { Agreement, type Failure } from './agreement.js';
import { Communicator } from './communicator.js';
import { readCpuLimits, shareOfCores } from './cores.js';

/**
 * A rank that waits for an agreement spins for `SPIN_MS`. Until `POLL_MS` it then yields to the event loop between
 * polls, and after that it sleeps between polls, so that a long wait does not occupy a core.
 */
const SPIN_MS = 0.2;
const POLL_MS = 20;
/** How long an aborting rank waits, so that the launcher can forward its error message before it kills the job. */
const FORWARDING_MS = 100;

/**
 * This process's membership of the MPI job. It initialises MPI, runs collective operations one at a time, and finalises
 * MPI or aborts the job when the process exits.
 */
export class MpiJob {
  readonly communicator: Communicator;
  /** This rank's share of its node's cores. */
  readonly cores: number;
  private readonly ownsMpi: boolean;
  private queue: Promise<unknown> = Promise.resolve();
  private isBusy = false;
  private uncaught?: Failure;

  constructor(mpi: Mpi) {
    this.ownsMpi = !mpi.integer('Initialized');
    // Node has threads of its own, but only the main one calls MPI.
    if (this.ownsMpi) mpi.integer('Init_thread', null, null, mpi.abi.threadFunneled);
    this.communicator = new Communicator(mpi);
    const [launched, { size }] = [launchedRanks(), this.communicator];
    if (launched !== undefined && launched !== size) {
      const remedy = "set OMNIFFT_MPI_LIBRARY to the launcher's own library";
      throw new FFTError(
        'BACKEND_UNAVAILABLE',
        `${launched} ranks were launched but ${mpi.version} sees ${size}; ${remedy}`,
      );
    }
    const limits = readCpuLimits();
    this.cores = shareOfCores(limits, this.communicator.gatherOnNode(limits));
    process.on('uncaughtExceptionMonitor', (error) => {
      if (process.listenerCount('uncaughtException') === 0) this.uncaught = { error };
    });
    process.on('exit', (code) => this.leave(code));
  }

  /**
   * Runs tasks one at a time in the order in which they were queued, so that asynchronous work cannot put one rank's
   * collective operations in a different order from another's.
   */
  enqueue<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.queue.then(async () => {
      this.isBusy = true;
      try {
        return await task();
      } finally {
        this.isBusy = false;
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }

  /** Runs an action that involves no other rank, once the operations queued so far have ended. */
  whenIdle(action: () => void): void {
    this.queue = this.queue.then(action);
  }

  /** Waits for all ranks. It throws on every rank if any of them brings a failure or names a different activity. */
  async agree(activity: string, failure?: Failure): Promise<void> {
    const agreement = new Agreement(this.communicator, activity, failure);
    const start = performance.now();
    while (!agreement.isComplete()) {
      const waited = performance.now() - start;
      if (waited > SPIN_MS) await (waited > POLL_MS ? setTimeout(1) : setImmediate());
    }
    const outcome = agreement.outcome();
    if (outcome) throw outcome.error;
  }

  /**
   * Runs an action that may fail on this rank alone, and then agrees on the outcome with the other ranks, so that the
   * call fails either on all ranks or on none.
   */
  async runAndAgree<Result>(
    activity: string | ((result: Result) => string),
    action: () => Result | Promise<Result>,
  ): Promise<Result> {
    let result: Result;
    try {
      result = await action();
    } catch (error) {
      await this.agree('failing', { error });
      throw error;
    }
    await this.agree(typeof activity === 'string' ? activity : activity(result));
    return result;
  }

  private leave(code: number): void {
    const { mpi } = this.communicator;
    if (mpi.integer('Finalized')) return;
    // Node prints an uncaught error only after the exit handlers. `MPI_Abort` would end the process before then, so the
    // error is printed here.
    if (this.uncaught) this.abort(`threw ${inspect(this.uncaught.error)}`, code);
    else if (code !== 0) this.abort(`exited with code ${code}`, code);
    else if (this.isBusy) this.abort('exited in the middle of a collective operation', code);
    else {
      // Other ranks may still be making collective calls. Each such call fails to agree with this rank, and rejects
      // saying that this rank is exiting. The loop ends when all the ranks are exiting.
      let agreement: Agreement;
      do {
        agreement = new Agreement(this.communicator, 'exiting');
        while (!agreement.isComplete()) sleep(1);
      } while (agreement.outcome());
      disposeAllDatatypes();
      if (this.ownsMpi) mpi.call('Finalize');
    }
  }

  private abort(what: string, code: number): void {
    const { mpi, rank, size } = this.communicator;
    try {
      writeSync(2, `@omnifft/mpi: ending the job, since rank ${rank} of ${size} ${what}\n`);
      sleep(FORWARDING_MS);
    } finally {
      mpi.call('Abort', mpi.abi.commWorld, code || 1);
    }
  }
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
