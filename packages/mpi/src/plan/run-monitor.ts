import { setImmediate } from 'node:timers/promises';
import type { Failure } from '../job/agreement.js';
import type { RunOptions } from '../types.js';

/** On a synchronous backend, timers and signal handlers would otherwise not run until the whole transform had. */
const YIELD_INTERVAL_MS = 20;

/**
 * Follows one rank through a run. After a failure or an abort it skips the rank's remaining work, but throws nothing:
 * the rank must still make its MPI calls, which others are waiting in, up to the next meeting.
 */
export class RunMonitor {
  failure?: Failure;
  private done = 0;
  private lastYield = performance.now();

  constructor(
    private readonly options: RunOptions,
    private readonly total: number,
  ) {}

  /** Does one of the `total` units of work. */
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
