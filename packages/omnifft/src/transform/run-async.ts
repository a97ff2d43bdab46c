import type { Backend, FFTError, HostArray } from '@omnifft/core';
import { type Packing, pack } from '../array/pack.js';
import { allocate } from '../array/storage.js';
import type { NDArray, Source } from '../array/types.js';
import { firstPlan, select } from '../backends/plan-async.js';
import { type CacheEntry, PlanCache } from './cache.js';
import type { Call } from './call.js';
import { describeJob, inputOf, type JobInput, type JobPlan, resultOf } from './job.js';

interface SharedPlan extends CacheEntry {
  readonly planning: Promise<{ readonly plan: JobPlan; readonly backend: Backend }>;
  plan?: JobPlan;
  isSynchronous: boolean;
  users: number;
  isBroken: boolean;
}

// Apart from the synchronous functions' cache, since 'auto' has other backends to choose from here.
const cache = /* @__PURE__ */ new PlanCache<SharedPlan>();

/** Has finished with the caller's arrays by the time it returns. */
export function run(call: Call): NDArray | Promise<NDArray> {
  const found = cache.find(call);
  if (found?.plan && found.isSynchronous)
    return resultOf(found.job, call, found.plan.runSync(inputOf(found.job, call)));
  if (found) return runWhenReady(found, call, inputOf(found.job, call, snapshot));

  const selection = select({ backend: call.backend });
  const job = describeJob(call, selection.candidates);
  const input = inputOf(job, call, snapshot);
  const planning = firstPlan(job.problem, selection) as SharedPlan['planning'];
  const entry = { job, planning, isSynchronous: false, users: 0, isBroken: false };
  cache.add(entry);
  return runWhenReady(entry, call, input);
}

function snapshot(source: Source, packing: Packing): HostArray {
  const input = pack(source, packing);
  if (input !== source.data) return input;
  const copy = allocate(packing.storage, input.length);
  copy.set(input);
  return copy;
}

async function runWhenReady(entry: SharedPlan, call: Call, input: JobInput): Promise<NDArray> {
  entry.users++;
  try {
    const { plan, backend } = await entry.planning;
    entry.plan = plan;
    entry.isSynchronous = backend.capabilities.synchronous;
    return resultOf(entry.job, call, await plan.run(input));
  } catch (error) {
    if (!entry.plan || (error as FFTError | undefined)?.code === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) cache.trim();
  }
}
