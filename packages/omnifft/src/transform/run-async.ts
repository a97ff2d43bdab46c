import type { HostArray } from '@omnifft/core';
import { finishAsync } from '@omnifft/core/internal';
import { type Packing, pack } from '../array/pack.js';
import { allocate } from '../array/storage.js';
import type { NDArray, Source } from '../array/types.js';
import { onDemandBackends } from '../backends/all.js';
import { planByEstimate } from '../backends/estimated.js';
import { codeOf } from '../backends/fallbacks.js';
import { readOptions } from '../backends/options.js';
import { type CacheEntry, PlanCache } from './cache.js';
import type { Call } from './call.js';
import { describeJob, inputOf, type JobInput, type JobPlan, resultOf } from './job.js';

interface SharedPlan extends CacheEntry {
  readonly planning: Promise<JobPlan>;
  plan?: JobPlan;
  calls: number;
  users: number;
  isBroken: boolean;
}

/** A function that has been called this often is likely to be called as often again, so its backend is reviewed. */
const REVIEWS_AT = [4, 16, 64, 256, 1024];

// Apart from the synchronous functions' cache, since 'auto' has other backends to choose from here.
const cache = /* @__PURE__ */ new PlanCache<SharedPlan>();

/** Has finished with the caller's arrays by the time it returns. */
export function run(call: Call): NDArray | Promise<NDArray> {
  const found = cache.find(call);
  if (found) {
    const isDue = REVIEWS_AT.includes(++found.calls);
    if (isDue || !found.plan?.synchronous) return runWhenReady(found, call, inputOf(found.job, call, snapshot), isDue);
    return resultOf(found.job, call, found.plan.runSync(inputOf(found.job, call)));
  }
  const wishes = readOptions({ backend: call.backend }, onDemandBackends());
  const job = describeJob(call, wishes.candidates);
  const input = inputOf(job, call, snapshot);
  const commission = { problem: job.problem, options: wishes.options, synchronous: false };
  const planning = finishAsync(planByEstimate(commission, wishes, 1)) as Promise<JobPlan>;
  const entry = { job, planning, calls: 1, users: 0, isBroken: false };
  cache.add(entry);
  return runWhenReady(entry, call, input, false);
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
  entry.users++;
  try {
    const plan = await entry.planning;
    entry.plan = plan;
    if (isDue) await plan.reconsider?.(calls);
    return resultOf(entry.job, call, await plan.run(input));
  } catch (error) {
    if (!entry.plan || codeOf(error) === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) cache.trim();
  }
}
