import type { Kind } from '@omnifft/core';
import { readSource } from '../array/source.js';
import type { NDArray, Source } from '../array/types.js';
import { firstPlanSync, selectSync } from '../backends/plan-sync.js';
import { type CacheEntry, PlanCache } from './cache.js';
import { describeJob, inputOf, type JobPlan, resultOf } from './job.js';
import type { Request, RequestReader } from './request.js';

const cache = /* @__PURE__ */ new PlanCache<CacheEntry & { readonly plan: JobPlan }>();

export function transformSync<Options>(
  kind: Kind,
  read: RequestReader<Options>,
  x: unknown,
  options?: Options,
): NDArray {
  const source = readSource('x', x);
  const request = read(kind, source, options);
  const entry = cache.find(request);
  if (!entry) return planAndRun(request, source);
  return resultOf(entry.job, entry.plan.runSync(inputOf(entry.job, source)));
}

function planAndRun(request: Request, source: Source): NDArray {
  const selection = selectSync({ backend: request.backend });
  const job = describeJob(request, selection.candidates);
  // Before planning, so that a bad element costs no plan.
  const input = inputOf(job, source);
  const plan = firstPlanSync(job.spec, selection);
  cache.add({ job, plan, users: 0, isBroken: false });
  try {
    return resultOf(job, plan.runSync(input));
  } finally {
    cache.trim();
  }
}
