import { FFTError } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import type { ParallelProgram } from '@omnifft/core/vector';
import { platform } from '#platform';
import { type Loss, memberAt } from './pool.js';
import type { Compiled, QueuedPhase } from './worker.js';

/** Instructions in a batch: enough to hide the queue's atomic operations, and few enough to stop within a millisecond. */
const LEAST_BATCH_WORK = 2 ** 14;
const MOST_BATCH_WORK = 2 ** 21;

const [PHASE, FIRST_HOLDER, STOPPED] = [0, 1, -1];

export function queuedPhases({ phases, routines }: ParallelProgram): QueuedPhase[] {
  return phases.map((phase) => {
    const itemsIn = (work: number): number => Math.ceil(work / Math.max(1, routines[phase.routine].itemWork));
    return { ...phase, fewest: itemsIn(LEAST_BATCH_WORK), most: itemsIn(MOST_BATCH_WORK) };
  });
}

export interface Job {
  readonly plan: number;
  readonly compiled: Compiled;
  /** The address of each worker's private scratch. */
  readonly privateAts: readonly number[];
}

/**
 * Runs a plan's phases on workers. However it settles, no worker touches the plan's memory afterwards. A worker that
 * dies between items is replaced. One that dies holding some may have overwritten their input, so the run fails.
 */
export function runOnWorkers(job: Job, addresses: readonly number[], signal?: Signal): Promise<void> {
  const { plan, compiled, privateAts } = job;
  const workers = privateAts.length;
  const phases = compiled.phases.length;
  const control = new Int32Array(new SharedArrayBuffer(4 * (FIRST_HOLDER + workers + 2 * phases)));
  const isHolding = (rank: number): boolean => Atomics.load(control, FIRST_HOLDER + rank) === 1;
  const active = new Set(privateAts.keys());
  let lastLoss: Loss | undefined;

  return new Promise((resolve, reject) => {
    const settleIfOver = (): void => {
      const phase = Atomics.load(control, PHASE);
      const isOver = phase === STOPPED ? ![...active].some(isHolding) : phase === phases || active.size === 0;
      if (!isOver) return;
      signal?.removeEventListener('abort', stop);
      if (signal?.aborted) reject(signal.reason);
      else if (phase === phases) resolve();
      else reject(errorFor(lastLoss as Loss, phase === STOPPED));
    };
    const stop = (): void => {
      Atomics.store(control, PHASE, STOPPED);
      Atomics.notify(control, PHASE);
      settleIfOver();
    };

    const enlist = (rank: number): void => {
      const order = { plan, control, rank, workers, privateAt: privateAts[rank], addresses };
      memberAt(rank).run(order, compiled, (loss) => {
        const phase = Atomics.load(control, PHASE);
        // Only a worker that once worked is replaced here, so that one which cannot start is not tried for ever.
        if (loss?.hadWorked && !isHolding(rank) && phase !== STOPPED && phase < phases) return enlist(rank);
        active.delete(rank);
        lastLoss = loss ?? lastLoss;
        return loss && isHolding(rank) ? stop() : settleIfOver();
      });
    };

    signal?.addEventListener('abort', stop);
    for (const rank of privateAts.keys()) enlist(rank);
  });
}

function errorFor({ cause, hadWorked }: Loss, heldItems: boolean): FFTError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  if (!hadWorked && !heldItems) {
    const remedy = `${platform.startRemedy}, or use the 'wasm' backend`;
    return new FFTError('BACKEND_UNAVAILABLE', `no worker would start (${reason}); ${remedy}`, { cause });
  }
  const remedy = 'run it again, with fresh input if it was in place';
  return new FFTError('DEVICE_LOST', `a worker died during the transform (${reason}); ${remedy}`, { cause });
}
