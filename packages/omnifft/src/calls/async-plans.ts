// The plans of the asynchronous functions: their cache, and their sharing among calls that are in flight together.

import type { HostArray } from '@omnifft/core';
import { onAbort, type Signal } from '@omnifft/core/backend';
import type { RunOptions } from '@omnifft/core/internal';
import { codeOf } from '../selection/fallbacks.js';
import { type CacheEntry, PlanCache } from './cache.js';
import type { PlanInput } from './prepared-call.js';

/** A plan of any kind, as the asynchronous functions use it. */
export interface AsyncPlan {
  /** True if `runSync` does all that `run` would, because the backend is synchronous and the work is short. */
  readonly runsAtOnce: boolean;
  /** Under 'auto': moves to a better backend for this many more runs, if there is one. */
  reconsider?(runs: number): Promise<void>;
  run(input: PlanInput, output: HostArray | undefined, options: RunOptions): Promise<HostArray>;
  runSync?(input: PlanInput, output?: HostArray): HostArray;
  dispose(): void;
}

export interface AsyncEntry extends CacheEntry {
  readonly planning: Promise<AsyncPlan>;
  /** Stops the planning. It is present if the first call has a signal, since otherwise that call waits to the end. */
  readonly controller?: AbortController;
  /** The plan runs on code that other sizes share, and was not chosen by the cost model although the call says 'auto'. */
  readonly isProvisional: boolean;
  plan?: AsyncPlan;
  calls: number;
  users: number;
}

// The synchronous functions have a cache of their own, since 'auto' has fewer backends to choose from there.
export const asyncPlans = /* @__PURE__ */ new PlanCache<AsyncEntry>();

/** Waits for an entry's plan, and keeps the cache from disposing of it until `work` has ended. */
export async function withPlan<Result>(
  entry: AsyncEntry,
  signal: Signal | undefined,
  work: (plan: AsyncPlan) => Promise<Result>,
): Promise<Result> {
  entry.users++;
  try {
    entry.plan = await unlessAborted(entry.planning, signal);
    return await work(entry.plan);
  } catch (error) {
    const hasLeftEarly = signal?.aborted && error === signal.reason;
    if (!entry.plan && entry.users === 1) abandon(entry);
    else if ((!entry.plan && !hasLeftEarly) || codeOf(error) === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) asyncPlans.trim();
  }
}

/** Ends the planning when the last call has stopped waiting for it. A plan that is finished all the same is freed. */
function abandon(entry: AsyncEntry): void {
  entry.isBroken = true;
  entry.controller?.abort();
  entry.planning.then(
    (plan) => plan.dispose(),
    () => {},
  );
}

/** Waits for work that other calls may share, but no longer than until the signal aborts. */
export function unlessAborted<Value>(work: Promise<Value>, signal: Signal | undefined): Promise<Value> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const ignoreAbort = onAbort(signal, () => reject(signal.reason));
    work.finally(ignoreAbort).then(resolve, reject);
  });
}
