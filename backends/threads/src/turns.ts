import type { Signal } from '@omnifft/core/backend';
import { onAbort } from '@omnifft/core/internal';

/** Something that tasks must use in the order that they were asked for. */
export interface Claimable {
  /** The tasks, waiting or running, that use it. */
  claims: number;
}

/** The first is running. Large runs go one at a time: each has all the cores, and they share a workspace. */
const line = new Set<() => void>();

export function isIdle(): boolean {
  return line.size === 0;
}

/** Runs a task after all earlier ones, and at once if there are none. An abort before then takes it out of the line. */
export function inTurn<Result>(
  task: () => Result | Promise<Result>,
  claimed: readonly Claimable[] = [],
  signal?: Signal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      for (const each of claimed) each.claims--;
      line.delete(start);
    };
    const cancel = (): void => {
      ignoreAbort();
      leave();
      reject(signal?.reason);
    };
    const start = async (): Promise<void> => {
      ignoreAbort();
      try {
        resolve(await (async () => task())());
      } catch (error) {
        reject(error);
      }
      leave();
      line.values().next().value?.();
    };

    const ignoreAbort = onAbort(signal, cancel);
    for (const each of claimed) each.claims++;
    line.add(start);
    if (line.size === 1) start();
  });
}
