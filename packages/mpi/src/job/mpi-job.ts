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

/** A rank that waits at a meeting spins at first, then lets the event loop turn, and at last sleeps between looks. */
const SPIN_MS = 0.2;
const POLL_MS = 20;
/** Time for the launcher to forward a message before it is told to kill the job. */
const FORWARDING_MS = 100;

/** This process's life as a rank: it joins the job, takes part in one collective operation at a time, and leaves. */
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

  /** Runs tasks one after another in the order asked, which is then the same on all ranks. */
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

  /** Does something on this rank alone, once the operations asked for so far have ended. */
  whenIdle(action: () => void): void {
    this.queue = this.queue.then(action);
  }

  /** Waits for all ranks. Throws on all if any has failed, or has come for another purpose. */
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

  /** Does something that may fail on this rank alone, and then meets, so that it fails on all ranks or on none. */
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
    // Node prints an uncaught error only after the exit handlers, by when the job would be gone.
    if (this.uncaught) this.abort(`threw ${inspect(this.uncaught.error)}`, code);
    else if (code !== 0) this.abort(`exited with code ${code}`, code);
    else if (this.isBusy) this.abort('exited in the middle of a collective operation', code);
    else {
      // Ranks that still want this one hear that it is leaving, as often as they ask.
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
