import type { HostArray } from '@omnifft/core';
import { type Packing, pack } from '../array/pack.js';
import { allocate } from '../array/storage.js';
import type { NDArray, Source } from '../array/types.js';
import { codeOf } from '../backends/fallbacks.js';
import { isBackendEntry } from '../backends/options.js';
import { planAnySize } from '../large/any-size.js';
import { readTeamOptions } from '../large/options.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import { describeJob, inputOf, type JobInput, type JobPlan, resultOf } from './job.js';

interface SharedPlan extends CacheEntry {
  readonly planning: Promise<JobPlan>;
  plan?: JobPlan;
  calls: number;
  users: number;
}

/** A function that has been called this often is likely to be called as often again, so its backend is reviewed. */
const REVIEWS_AT = [4, 16, 64, 256, 1024];

// Apart from the synchronous functions' cache, since 'auto' has other backends to choose from here.
const cache = /* @__PURE__ */ new PlanCache<SharedPlan>();

/** Has finished with the caller's arrays by the time it returns. */
export function run(call: Call): NDArray | Promise<NDArray> {
  const { backend, memoryLimit, signal, onProgress } = call.controls;
  checkRunControls(call.controls);
  const request = Array.isArray(backend)
    ? { spec: call.spec, controls: { backend: backend.flatMap(contentsOf), memoryLimit } }
    : call;
  const found = cache.find(request);
  if (found) {
    const isDue = REVIEWS_AT.includes(++found.calls);
    if (isDue || signal || onProgress || !found.plan?.synchronous) {
      return runWhenReady(found, call, inputOf(found.job, call, snapshot), isDue);
    }
    return runAtOnce(found, call);
  }
  const wishes = readTeamOptions({ backend, memoryLimit });
  const job = describeJob({ ...call, ...request }, wishes.candidates, true);
  const input = inputOf(job, call, snapshot);
  // Other calls may share the plan, so the signal is for the run alone.
  const planning = planAnySize(job.problem, wishes, 1) as Promise<JobPlan>;
  const entry = { job, planning, calls: 1, users: 0, isBroken: false };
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
  const copy = allocate(packing.storage, input.length);
  copy.set(input);
  return copy;
}

async function runWhenReady(entry: SharedPlan, call: Call, input: JobInput, isDue: boolean): Promise<NDArray> {
  const { calls } = entry;
  const { signal, onProgress } = call.controls;
  entry.users++;
  try {
    const plan = await entry.planning;
    entry.plan = plan;
    if (isDue) await plan.reconsider?.(calls);
    return resultOf(entry.job, call, await plan.run(input, undefined, { signal, onProgress }));
  } catch (error) {
    if (!entry.plan || codeOf(error) === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) cache.trim();
  }
}
