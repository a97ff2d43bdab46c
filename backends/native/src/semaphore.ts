import type { Signal } from '@omnifft/core/backend';
import { onAbort } from '@omnifft/core/backend';

/** Lets a limited number of tasks run at once. The others wait, and start in the order in which they came. */
export class Semaphore {
  private permits: number;
  private readonly waiting = new Set<() => void>();

  constructor(capacity: number) {
    this.permits = capacity;
  }

  /** Runs a task once a permit is free. If the signal aborts while the task is waiting, this rejects at once. */
  async run<Result>(task: () => Promise<Result>, signal?: Signal): Promise<Result> {
    signal?.throwIfAborted();
    if (this.permits > 0) this.permits--;
    else await this.waitForPermit(signal);
    try {
      return await task();
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.permits++;
    }
  }

  private waitForPermit(signal?: Signal): Promise<void> {
    return new Promise((resolve, reject) => {
      const proceed = (): void => {
        this.waiting.delete(proceed);
        ignoreAbort();
        resolve();
      };
      const cancel = (): void => {
        reject(signal?.reason);
        proceed();
      };
      this.waiting.add(proceed);
      const ignoreAbort = onAbort(signal, cancel);
    });
  }
}
