import type { Signal } from '@omnifft/core/backend';
import { onAbort } from '@omnifft/core/backend';

/** Something, such as a resident array, that tasks must use in the order in which they were queued. */
export interface QueuedResource {
  /** How many tasks, waiting or running, use this resource. */
  pendingTasks: number;
}

/**
 * The function that starts each task, in order. The first task is running. Large runs go one at a time, because each
 * uses all the cores and they share their scratch.
 */
const queue = new Set<() => void>();

export function isQueueEmpty(): boolean {
  return queue.size === 0;
}

/**
 * Runs a task after all earlier tasks, or at once if there are none. If the signal aborts while the task is waiting,
 * the task is removed from the queue. Once started, a task must watch the signal itself.
 */
export function enqueue<Result>(
  task: () => Result | Promise<Result>,
  resources: readonly QueuedResource[] = [],
  signal?: Signal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const dequeue = (): void => {
      for (const resource of resources) resource.pendingTasks--;
      queue.delete(start);
    };
    const cancel = (): void => {
      ignoreAbort();
      dequeue();
      reject(signal?.reason);
    };
    const start = async (): Promise<void> => {
      ignoreAbort();
      try {
        resolve(await (async () => task())());
      } catch (error) {
        reject(error);
      }
      dequeue();
      queue.values().next().value?.();
    };

    const ignoreAbort = onAbort(signal, cancel);
    for (const resource of resources) resource.pendingTasks++;
    queue.add(start);
    if (queue.size === 1) start();
  });
}
