import type { Backend, FFTError, HostArray, Kind } from '@omnifft/core';
import { readSource } from '../array/source.js';
import { allocate } from '../array/storage.js';
import type { NDArray, Source } from '../array/types.js';
import { firstPlan, select } from '../backends/plan-async.js';
import { type CacheEntry, PlanCache } from './cache.js';
import { describeJob, inputOf, type Job, type JobPlan, resultOf } from './job.js';
import type { RequestReader } from './request.js';

interface SharedPlan extends CacheEntry {
  readonly planning: Promise<{ readonly plan: JobPlan; readonly backend: Backend }>;
  plan?: JobPlan;
  isSynchronous: boolean;
  users: number;
  isBroken: boolean;
}

// Apart from the synchronous functions' cache, since 'auto' has other backends to choose from here.
const cache = /* @__PURE__ */ new PlanCache<SharedPlan>();

/** Has finished with `x` and `options` by the time it returns its promise. */
export async function transform<Options>(
  kind: Kind,
  read: RequestReader<Options>,
  x: unknown,
  options?: Options,
): Promise<NDArray> {
  const source = readSource('x', x);
  const request = read(kind, source, options);
  const found = cache.find(request);
  if (found?.plan && found.isSynchronous) return resultOf(found.job, found.plan.runSync(inputOf(found.job, source)));
  if (found) return runWhenReady(found, snapshot(found.job, source));

  const selection = select({ backend: request.backend });
  const job = describeJob(request, selection.candidates);
  const input = snapshot(job, source);
  const entry = { job, planning: firstPlan(job.spec, selection), isSynchronous: false, users: 0, isBroken: false };
  cache.add(entry);
  return runWhenReady(entry, input);
}

function snapshot(job: Job, source: Source): HostArray {
  const input = inputOf(job, source);
  if (input !== source.data) return input;
  const copy = allocate(job.input.storage, input.length);
  copy.set(input);
  return copy as HostArray;
}

async function runWhenReady(entry: SharedPlan, input: HostArray): Promise<NDArray> {
  entry.users++;
  try {
    const { plan, backend } = await entry.planning;
    entry.plan = plan;
    entry.isSynchronous = backend.capabilities.synchronous;
    return resultOf(entry.job, await plan.run(input));
  } catch (error) {
    if (!entry.plan || (error as FFTError | undefined)?.code === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  } finally {
    entry.users--;
    if (entry.users === 0) cache.trim();
  }
}
