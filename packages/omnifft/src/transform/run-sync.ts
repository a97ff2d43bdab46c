import { barePlan, checkInteger } from '@omnifft/core/internal';
import { leanJs } from '@omnifft/js/internal';
import { wasm } from '@omnifft/wasm';
import type { NDArray } from '../array/types.js';
import { candidatesFor } from '../backends/options.js';
import { planSimply } from '../backends/plan-simply.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import { describeJob, inputOf, type JobPlan } from './job.js';

const cache = /* @__PURE__ */ new PlanCache<CacheEntry>();

export function runSync(call: Call): NDArray {
  checkRunControls(call.controls);
  const entry = cache.find(call);
  return entry ? runAtOnce(entry, call) : planAndRun(call);
}

function planAndRun(call: Call): NDArray {
  const { backend = 'auto', memoryLimit = Infinity } = call.controls;
  if (memoryLimit !== Infinity) checkInteger('memoryLimit', memoryLimit, 1);
  const wishes = { ...candidatesFor(backend, [wasm, leanJs]), options: { memoryLimit } };
  const job = describeJob(call, wishes.candidates);
  // Before planning, so that a bad element costs no plan.
  const input = inputOf(job, call);
  const plan = planSimply(job.problem, wishes, barePlan) as JobPlan;
  const entry = { job, plan, users: 0, isBroken: false };
  cache.add(entry);
  try {
    return runAtOnce(entry, call, input);
  } finally {
    cache.trim();
  }
}
