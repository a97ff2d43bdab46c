import type { Signal } from '@omnifft/core/backend';
import { onAbort } from '@omnifft/core/internal';

/** Lets a limited number of jobs run at once, and the others follow in order. */
export class Gate {
  private vacancies: number;
  private readonly waiting = new Set<() => void>();

  constructor(capacity: number) {
    this.vacancies = capacity;
  }

  /** A job whose signal aborts while it waits leaves the queue at once. */
  async pass<Result>(job: () => Promise<Result>, signal?: Signal): Promise<Result> {
    signal?.throwIfAborted();
    if (this.vacancies > 0) this.vacancies--;
    else await this.turn(signal);
    try {
      return await job();
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.vacancies++;
    }
  }

  private turn(signal?: Signal): Promise<void> {
    return new Promise((resolve, reject) => {
      const enter = (): void => {
        this.waiting.delete(enter);
        ignoreAbort();
        resolve();
      };
      const leave = (): void => {
        reject(signal?.reason);
        enter();
      };
      this.waiting.add(enter);
      const ignoreAbort = onAbort(signal, leave);
    });
  }
}
