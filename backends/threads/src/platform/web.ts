import { WEB_WORKER_SCRIPT } from '../worker/scripts.js';
import { NO_SHARED_MEMORY, type Platform, type Thread, type ThreadEvents } from './platform.js';

/** A worker that is ended before it has started raises no event, so silence for this long counts as a failure. */
const LONGEST_START_MS = 20_000;

export const platform: Platform = {
  whyUnavailable(): string | undefined {
    if (typeof SharedArrayBuffer !== 'function' || globalThis.crossOriginIsolated === false) return NO_SHARED_MEMORY;
    return typeof Worker === 'function' ? undefined : 'there is no Worker here; plan in a page or a dedicated worker';
  },
  startRemedy: "allow 'worker-src blob:' in the content security policy",
  cores: () => globalThis.navigator?.hardwareConcurrency || 1,
  start,
  // This uses a message because a hidden page's timers are slowed down, and its messages are not.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }),
};

function start({ answered, lost }: ThreadEvents): Thread {
  const url = URL.createObjectURL(new Blob([WEB_WORKER_SCRIPT], { type: 'text/javascript' }));
  let worker: Worker;
  try {
    worker = new Worker(url);
  } catch (error) {
    URL.revokeObjectURL(url);
    throw error;
  }
  const timer = setTimeout(() => lost(new Error(`no answer in ${LONGEST_START_MS} ms`)), LONGEST_START_MS);
  const endStart = (): void => {
    clearTimeout(timer);
    URL.revokeObjectURL(url);
  };
  // The worker's first message names a lock that it holds for life, so being granted that lock means that it has ended.
  worker.onmessage = ({ data: lockName }) => {
    endStart();
    worker.onmessage = answered;
    if (lockName) navigator.locks.request(lockName, () => lost(new Error('the worker was terminated'))).catch(() => {});
  };
  worker.onerror = (event) => {
    event.preventDefault();
    lost(new Error(event.message ?? 'its script did not load'));
  };
  return {
    post: (request) => worker.postMessage(request),
    stop(): void {
      endStart();
      worker.terminate();
    },
  };
}
