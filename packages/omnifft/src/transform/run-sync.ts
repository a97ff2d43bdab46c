import { barePlan, checkInteger } from '@omnifft/core/internal';
import { leanJs } from '@omnifft/js/internal';
import { wasm } from '@omnifft/wasm';
import type { NDArray } from '../array/types.js';
import { candidatesFor } from '../backends/options.js';
import { planSimply } from '../backends/plan-simply.js';
import { type CacheEntry, PlanCache } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import { describeJob, inputOf, type JobPlan, resultOf } from './job.js';

const cache = /* @__PURE__ */ new PlanCache<CacheEntry & { readonly plan: JobPlan }>();

export function runSync(call: Call): NDArray {
  checkRunControls(call.controls);
  const entry = cache.find(call);
  if (!entry) return planAndRun(call);
  return resultOf(entry.job, call, entry.plan.runSync(inputOf(entry.job, call)));
}

function planAndRun(call: Call): NDArray {
  const { backend = 'auto', memoryLimit = Infinity } = call.controls;
  if (memoryLimit !== Infinity) checkInteger('memoryLimit', memoryLimit, 1);
  const wishes = { ...candidatesFor(backend, [wasm, leanJs]), options: { memoryLimit } };
  const job = describeJob(call, wishes.candidates);
  // Before planning, so that a bad element costs no plan.
  const input = inputOf(job, call);
  const plan = planSimply(job.problem, wishes, barePlan) as JobPlan;
  cache.add({ job, plan, users: 0, isBroken: false });
  try {
    return resultOf(job, call, plan.runSync(input));
  } finally {
    cache.trim();
  }
}
