import type { HostArray } from '@omnifft/core';
import { onAbort, type Signal } from '@omnifft/core/backend';
import type { RunOptions } from '@omnifft/core/internal';
import { allocating, finishAsync, HOST_ARRAYS } from '@omnifft/core/internal';
import { type Packing, pack } from '../arrays/pack.js';
import type { NDArray, Source } from '../arrays/types.js';
import { readAsyncOptions } from '../selection/async-options.js';
import { asyncRequest } from '../selection/async-request.js';
import { toPlan } from '../selection/auto-plan.js';
import { codeOf } from '../selection/fallbacks.js';
import { isBackendEntry } from '../selection/options.js';
import { planProblem } from '../selection/plan-problem.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import type { FunctionPlan } from './prepared-call.js';
import { inputOf, type PlanInput, prepareCall, resultOf } from './prepared-call.js';

/** A plan of any kind, as the asynchronous functions use it. */
interface AsyncPlan extends FunctionPlan {
  readonly runsAtOnce: boolean;
  /** Under 'auto': moves to a better backend for this many more runs, if there is one. */
  reconsider?(runs: number): Promise<void>;
  run(input: PlanInput, output: undefined, options: RunOptions): Promise<HostArray>;
}

interface SharedPlan extends CacheEntry {
  readonly planning: Promise<AsyncPlan>;
  /** Stops the planning. It is present if the first call has a signal, since otherwise that call waits to the end. */
  readonly controller?: AbortController;
  plan?: AsyncPlan;
  calls: number;
  users: number;
}

/** A function that has been called this often is likely to be called as often again, so its backend is reviewed. */
const REVIEWS_AT = [4, 16, 64, 256, 1024];

/**
 * Above this size of input and output together, a problem that loses nothing by it goes in chunks. It then reports
 * progress, lets the event loop turn, and holds a few chunks on the backend in place of copies of both arrays.
 */
const MOST_BYTES_RUN_WHOLE = 2 ** 24;

// The synchronous functions have a cache of their own, since 'auto' has fewer backends to choose from there.
const cache = /* @__PURE__ */ new PlanCache<SharedPlan>();

/** Runs a call for `omnifft`. It has finished with the caller's arrays by the time it returns. */
export function runAsync(call: Call): NDArray | Promise<NDArray> {
  const { backend, memoryLimit, signal, onProgress } = call.controls;
  checkRunControls(call.controls);
  const key = Array.isArray(backend)
    ? { spec: call.spec, controls: { backend: backend.flatMap(contentsOf), memoryLimit } }
    : call;
  const found = cache.find(key);
  if (found) {
    const isDue = REVIEWS_AT.includes(++found.calls);
    if (isDue || signal || onProgress || !found.plan?.runsAtOnce) {
      return runWhenReady(found, call, inputOf(found.prepared, call, snapshot), isDue);
    }
    return runAtOnce(found, call);
  }
  // Other calls may share the plan, so this call's signal must not stop the planning by itself.
  const controller = signal && new AbortController();
  const checked = readAsyncOptions({ backend, memoryLimit, signal: controller?.signal });
  const prepared = prepareCall({ ...call, ...key }, checked.candidates, true);
  const input = inputOf(prepared, call, snapshot);
  const { problem, bytes } = prepared;
  const request = asyncRequest(problem, checked, { always: problem.chunksInOnePass && bytes > MOST_BYTES_RUN_WHOLE });
  const planning = finishAsync(planProblem({ ...request, inputStays: true }, 1)).then(toPlan) as Promise<AsyncPlan>;
  const entry = { prepared, planning, controller, calls: 1, users: 0, isBroken: false };
  cache.add(entry);
  return runWhenReady(entry, call, input, false);
}

/** An entry in a list of backends is known by what it says now: the caller may change it, or write it anew. */
function contentsOf(item: unknown): unknown[] {
  return isBackendEntry(item) ? ['{', ...Object.entries(item).flat(), '}'] : [item];
}

function snapshot(source: Source, packing: Packing): HostArray {
  const input = pack(source, packing);
  if (input !== source.data) return input;
  return allocating(() => new HOST_ARRAYS[packing.storage](input));
}

async function runWhenReady(entry: SharedPlan, call: Call, input: PlanInput, isDue: boolean): Promise<NDArray> {
  const { calls } = entry;
  const { signal, onProgress } = call.controls;
  entry.users++;
  try {
    const plan = await unlessAborted(entry.planning, signal);
    entry.plan = plan;
    if (isDue && plan.reconsider) await unlessAborted(plan.reconsider(calls), signal);
    return resultOf(entry.prepared, call, await plan.run(input, undefined, { signal, onProgress }));
  } catch (error) {
    const hasLeftEarly = signal?.aborted && error === signal.reason;
    if (!entry.plan && entry.users === 1) abandon(entry);
    else if ((!entry.plan && !hasLeftEarly) || codeOf(error) === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) cache.trim();
  }
}

/** Ends the planning when the last call has stopped waiting for it. A plan that is finished all the same is freed. */
function abandon(entry: SharedPlan): void {
  entry.isBroken = true;
  entry.controller?.abort();
  entry.planning.then(
    (plan) => plan.dispose(),
    () => {},
  );
}

/** Waits for work that other calls may share, but no longer than until the signal aborts. */
function unlessAborted<Value>(work: Promise<Value>, signal: Signal | undefined): Promise<Value> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const ignoreAbort = onAbort(signal, () => reject(signal.reason));
    work.finally(ignoreAbort).then(resolve, reject);
  });
}
