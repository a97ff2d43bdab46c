import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { usableCores } from '@omnifft/core/internal';
import type { Piscina } from 'piscina';
import { serve } from '../worker.js';
import { NO_SHARED_MEMORY, type Platform, type Thread, type ThreadEvents } from './platform.js';

/** The caller's flags are for the caller's script: `--input-type`, for one, stops a worker from loading a file. */
const execArgv: string[] = [];

export const platform: Platform = {
  obstacle: () => (typeof SharedArrayBuffer === 'function' ? undefined : NO_SHARED_MEMORY),
  startRemedy: 'let this process start worker threads',
  cores(): number {
    // Deno would stop to ask its user for access to /proc, and its own count already allows for the quota.
    if ('Deno' in globalThis) return availableParallelism();
    return usableCores(availableParallelism(), (path) => readFileSync(path, 'utf8'));
  },
  start(events: ThreadEvents): Thread {
    const installed = findPiscina();
    return installed ? startInPiscina(installed, events) : startFromText(events);
  },
  pause: () => new Promise((resolve) => setImmediate(resolve)),
};

interface Installed {
  readonly Pool: typeof Piscina;
  readonly filename: string;
}

/** piscina loads its own worker and ours from files, which a bundled application does not have. */
function findPiscina(): Installed | undefined {
  try {
    const here = import.meta.url;
    const task = new URL('piscina-task.js', here);
    return existsSync(task) ? { Pool: createRequire(here)('piscina'), filename: task.href } : undefined;
  } catch {
    return undefined;
  }
}

/** A pool for each worker, since piscina cannot address one, and each must be given a plan just once. */
function startInPiscina({ Pool, filename }: Installed, { answered, lost }: ThreadEvents): Thread {
  const pool = new Pool({
    filename,
    execArgv,
    minThreads: 1,
    maxThreads: 1,
    // Orders go straight to the worker's port, which keeps them in sequence.
    concurrentTasksPerWorker: Infinity,
    // An idle worker rests in its event loop, where the collector can finish freeing memories.
    atomics: 'disabled',
    recordTiming: false,
  });
  pool.on('error', lost);
  // piscina goes on to reject the worker's tasks with a better reason, and to start a replacement that knows no plans.
  pool.on('workerDestroy', () => process.nextTick(() => queueMicrotask(() => lost(new Error('the worker exited')))));
  return {
    post: (order) => void pool.run(order).then(answered, lost),
    stop: () => void pool.destroy(),
  };
}

function startFromText({ answered, lost }: ThreadEvents): Thread {
  const script = `
    const { parentPort } = require('node:worker_threads');
    const state = {};
    parentPort.on('message', (order) => parentPort.postMessage((${serve})(state, order)));`;
  const worker = new Worker(script, { eval: true, execArgv });
  let unanswered = 0;
  worker.on('message', () => {
    if (--unanswered === 0) worker.unref();
    answered();
  });
  worker.on('error', lost);
  worker.on('exit', (code) => lost(new Error(`the worker exited with code ${code}`)));
  return {
    post(order): void {
      worker.postMessage(order);
      if (unanswered++ === 0) worker.ref();
    },
    stop: () => void worker.terminate(),
  };
}
