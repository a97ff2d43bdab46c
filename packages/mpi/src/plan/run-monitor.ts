import { setImmediate } from 'node:timers/promises';
import type { Failure } from '../job/agreement.js';
import type { RunOptions } from '../types.js';

/**
 * How often a run yields to the event loop. On a synchronous backend, timers and signal handlers would otherwise not
 * run until the whole transform had ended.
 */
const YIELD_INTERVAL_MS = 20;

/**
 * Reports one rank's progress through a run, and records its first failure. After a failure or an abort it skips the
 * rank's remaining computation but throws nothing, because the rank must still make the MPI calls that other ranks are
 * waiting in. The failure is thrown on all ranks at the next agreement.
 */
export class RunMonitor {
  failure?: Failure;
  private done = 0;
  private lastYield = performance.now();

  constructor(
    private readonly options: RunOptions,
    private readonly total: number,
  ) {}

  /** Performs one of the `total` units of work, unless the run has already failed. */
  async perform(action?: () => Promise<unknown>): Promise<void> {
    if (this.failure) return;
    try {
      if (performance.now() - this.lastYield > YIELD_INTERVAL_MS) {
        await setImmediate();
        this.lastYield = performance.now();
      }
      await action?.();
      this.options.onProgress?.({ task: 'run', done: ++this.done, total: this.total });
      this.options.signal?.throwIfAborted();
    } catch (error) {
      this.failure = { error };
    }
  }
}
