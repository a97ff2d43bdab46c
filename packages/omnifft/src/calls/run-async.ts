import type { HostArray } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import { allocating, finishAsync, finishInSlices, HOST_ARRAYS, pauseForTurn } from '@omnifft/core/internal';
import { type Packing, pack } from '../arrays/pack.js';
import type { NDArray, Source } from '../arrays/types.js';
import { readAsyncOptions } from '../selection/async-options.js';
import { asyncRequest } from '../selection/async-request.js';
import { toPlan } from '../selection/auto-plan.js';
import { type CheckedOptions, isBackendEntry, type PlanOptions } from '../selection/options.js';
import { planProblem } from '../selection/plan-problem.js';
import { AsyncBlockPlan, MOST_BYTES_AT_ONCE } from './async-blocks.js';
import { type AsyncEntry, type AsyncPlan, asyncPlans, unlessAborted, withPlan } from './async-plans.js';
import { Blocking } from './blocking.js';
import { MANY_CALLS, runAtOnce } from './cache.js';
import { type Call, checkRunControls, type PlannableCall } from './call.js';
import { inputOf, type PlanInput, type PreparedCall, prepareCall, resultOf } from './prepared-call.js';
import { quickRoute } from './quick-route.js';
import { UncheckedPlan } from './unchecked-plan.js';

/** A function that has been called this often is likely to be called as often again, so its backend is reviewed. */
const REVIEWS_AT = [4, 16, 64, 256, 1024];

/**
 * Above this size of input and output together, a problem that loses nothing by it goes in chunks. It then reports
 * progress, lets the event loop turn, and holds a few chunks on the backend in place of copies of both arrays.
 */
const MOST_BYTES_RUN_WHOLE = 2 ** 24;

/** Work on this many bytes takes long enough to repay a plan of its own, and perhaps starting a backend for it. */
const BYTES_WORTH_A_PLAN = 2 ** 26;

/** Past this size, a cold engine could take a tenth of a second to find a quick route and run it in the same turn. */
const MOST_BYTES_IN_ONE_TURN = 2 ** 19;

/** Runs a call for `omnifft`. It has finished with the caller's arrays by the time it returns. */
export function runAsync(given: Call): NDArray | Promise<NDArray> {
  const { backend, memoryLimit, signal, onProgress } = given.controls;
  checkRunControls(given.controls);
  const key = Array.isArray(backend)
    ? { ...given, controls: { backend: backend.flatMap(contentsOf), memoryLimit } }
    : given;
  const found = asyncPlans.find(key);
  const isDue = found !== undefined && REVIEWS_AT.includes(++found.calls);
  if (found && !(isDue && hasOutgrown(found))) {
    if (!isDue && !signal && !onProgress && found.plan?.runsAtOnce) return runAtOnce(found, given);
    return runWhenReady(found, given, inputOf(found.prepared, given, snapshot), isDue);
  }

  const pending = pendingEntry(key, { backend, memoryLimit }, signal);
  // The input is read before planning, so that a bad element costs no plan.
  const input = inputOf(pending.prepared, given, snapshot);
  if (found) found.isBroken = true;
  return runWhenReady(addEntry(key, pending, found?.calls ?? 1), given, input, false);
}

function hasOutgrown({ isProvisional, calls, prepared }: AsyncEntry): boolean {
  return isProvisional && (calls >= MANY_CALLS || calls * prepared.bytes > BYTES_WORTH_A_PLAN);
}

interface PendingEntry extends Pick<AsyncEntry, 'prepared' | 'controller'> {
  readonly checked: CheckedOptions;
}

function pendingEntry(call: PlannableCall, options: PlanOptions, signal: Signal | undefined): PendingEntry {
  // Other calls may share the plan, so this call's signal must not stop the planning by itself.
  const controller = signal && new AbortController();
  const checked = readAsyncOptions({ ...options, signal: controller?.signal });
  return { prepared: prepareCall(call, checked.candidates, true), checked, controller };
}

/** Starts to plan for a problem that has been called `calls` times. Only its first call looks for a quick route. */
function addEntry(call: PlannableCall, { prepared, checked, controller }: PendingEntry, calls: number): AsyncEntry {
  const { problem, bytes } = prepared;
  const quick = calls === 1 ? quickPlan(call, prepared, checked) : undefined;
  const planOrdinarily = (): Promise<AsyncPlan> => {
    const request = asyncRequest(problem, checked, { always: problem.chunksInOnePass && bytes > MOST_BYTES_RUN_WHOLE });
    // Planning a long call starts in a later turn, since this one has had the copy of the input.
    const finish = bytes > MOST_BYTES_AT_ONCE ? finishInSlices : finishAsync;
    return finish(planProblem({ ...request, inputStays: true }, calls)).then(toPlan) as Promise<AsyncPlan>;
  };
  const planning = quick ? afterTurnIf(bytes > MOST_BYTES_IN_ONE_TURN, quick) : planOrdinarily();
  const isProvisional = quick !== undefined && checked.isAutomatic;
  const entry = { prepared, planning, controller, isProvisional, calls, users: 0, isBroken: false };
  asyncPlans.add(entry);
  return entry;
}

async function afterTurnIf(isLong: boolean, plan: AsyncPlan): Promise<AsyncPlan> {
  if (isLong) await pauseForTurn();
  return plan;
}

function quickPlan(call: PlannableCall, prepared: PreparedCall, checked: CheckedOptions): AsyncPlan | undefined {
  // Blocks run one after another, whereas chunks keep an asynchronous backend busy while the next is being copied.
  const mayOverlap = checked.isAutomatic || !checked.candidates[0].capabilities.synchronous;
  if (mayOverlap && prepared.bytes > BYTES_WORTH_A_PLAN) return undefined;
  const route = quickRoute(call, prepared, checked, MOST_BYTES_AT_ONCE);
  if (route instanceof Blocking) return new AsyncBlockPlan(route, prepared, blockEntry);
  return route && new UncheckedPlan(prepared.problem, route);
}

function blockEntry(call: PlannableCall, signal?: Signal): AsyncEntry {
  return asyncPlans.find(call) ?? addEntry(call, pendingEntry(call, call.controls as PlanOptions, signal), 1);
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

function runWhenReady(entry: AsyncEntry, call: Call, input: PlanInput, isDue: boolean): Promise<NDArray> {
  const { calls } = entry;
  const { signal, onProgress } = call.controls;
  return withPlan(entry, signal, async (plan) => {
    if (isDue && plan.reconsider) await unlessAborted(plan.reconsider(calls), signal);
    return resultOf(entry.prepared, call, await plan.run(input, undefined, { signal, onProgress }));
  });
}
