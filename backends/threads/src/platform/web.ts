import { serve } from '../worker.js';
import { NO_SHARED_MEMORY, type Platform, type Thread, type ThreadEvents } from './platform.js';

/** A worker that is ended before it has started gives no sign at all. */
const LONGEST_START_MS = 20_000;

export const platform: Platform = {
  obstacle(): string | undefined {
    if (typeof SharedArrayBuffer !== 'function' || globalThis.crossOriginIsolated === false) return NO_SHARED_MEMORY;
    return typeof Worker === 'function' ? undefined : 'there is no Worker here; plan in a page or a dedicated worker';
  },
  startRemedy: "allow 'worker-src blob:' in the content security policy",
  cores: () => globalThis.navigator?.hardwareConcurrency || 1,
  start,
  // Timers are slowed in a hidden page, and messages are not.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }),
};

/**
 * No event tells of a Web Worker's end. So each holds a lock for life, and its owner learns of the end by getting the
 * lock. The worker's first message says whether it has one, and it takes no order before that.
 */
function scriptFor(lock: string): string {
  return `
    const state = {};
    const serve = ${serve};
    const early = [];
    const obey = (order) => postMessage(serve(state, order));
    const begin = (isLocked) => {
      postMessage(isLocked);
      onmessage = ({ data }) => obey(data);
      queueMicrotask(() => early.splice(0).forEach(obey));
    };
    onmessage = ({ data }) => early.push(data);
    onmessageerror = () => { throw new Error('an order could not be read'); };
    Promise.resolve()
      .then(() => navigator.locks.request('${lock}', () => new Promise(() => begin(true))))
      .catch(() => begin(false));`;
}

function start({ answered, lost }: ThreadEvents): Thread {
  const lock = `omnifft-worker-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
  const url = URL.createObjectURL(new Blob([scriptFor(lock)], { type: 'text/javascript' }));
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
  worker.onmessage = ({ data: isLocked }) => {
    endStart();
    worker.onmessage = answered;
    if (isLocked) navigator.locks.request(lock, () => lost(new Error('the worker was terminated'))).catch(() => {});
  };
  worker.onerror = (event) => {
    event.preventDefault();
    lost(new Error(event.message ?? 'its script did not load'));
  };
  return {
    post: (order) => worker.postMessage(order),
    stop(): void {
      endStart();
      worker.terminate();
    },
  };
}
