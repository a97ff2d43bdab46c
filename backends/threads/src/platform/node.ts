import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { usableCores } from '@omnifft/core/internal';
import { NODE_WORKER_SCRIPT } from '../worker/scripts.js';
import { NO_SHARED_MEMORY, type Platform, type Thread, type ThreadEvents } from './platform.js';

export const platform: Platform = {
  whyUnavailable: () => (typeof SharedArrayBuffer === 'function' ? undefined : NO_SHARED_MEMORY),
  startRemedy: 'let this process start worker threads',
  cores(): number {
    // Deno would stop to ask its user for access to /proc, and its own count already allows for the quota.
    if ('Deno' in globalThis) return availableParallelism();
    return usableCores(availableParallelism(), (path) => readFileSync(path, 'utf8'));
  },
  start,
  pause: () => new Promise((resolve) => setImmediate(resolve)),
};

/**
 * The worker loads no file, and takes no flag or preloaded module from its parent's command line or NODE_OPTIONS.
 * Node 24.24 aborts the whole process if a worker is ended while it is inside require() of an ES module. Besides, those
 * settings are meant for the caller's own script: `--input-type=module` would change how the worker's text is read.
 */
function start({ answered, lost }: ThreadEvents): Thread {
  const worker = new Worker(NODE_WORKER_SCRIPT, { eval: true, execArgv: [], env: {} });
  let unanswered = 0;
  worker.on('message', () => {
    if (--unanswered === 0) worker.unref();
    answered();
  });
  worker.on('error', lost);
  worker.on('exit', (code) => lost(new Error(`the worker exited with code ${code}`)));
  return {
    post(request): void {
      worker.postMessage(request);
      if (unanswered++ === 0) worker.ref();
    },
    stop: () => void worker.terminate(),
  };
}
