import { finishSync } from '@omnifft/core/internal';
import type { NDArray } from '../arrays/types.js';
import { readControls } from '../selection/options.js';
import { planProblem, RUNS_OF_A_PLAN } from '../selection/plan-problem.js';
import { syncRequest } from '../selection/request.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import { inputOf, prepareCall } from './prepared-call.js';
import { UncheckedPlan } from './unchecked-plan.js';

const cache = /* @__PURE__ */ new PlanCache<CacheEntry>();

/** Runs a call for `omnifft/sync`. */
export function runSync(call: Call): NDArray {
  checkRunControls(call.controls);
  const entry = cache.find(call);
  return entry ? runAtOnce(entry, call) : planAndRun(call);
}

function planAndRun(call: Call): NDArray {
  const checked = readControls(call.controls);
  const prepared = prepareCall(call, checked.candidates);
  // The input is read before planning, so that a bad element costs no plan.
  const input = inputOf(prepared, call);
  const plan = new UncheckedPlan(finishSync(planProblem(syncRequest(prepared.problem, checked), RUNS_OF_A_PLAN)));
  const entry = { prepared, plan, users: 0, isBroken: false };
  cache.add(entry);
  try {
    return runAtOnce(entry, call, input);
  } finally {
    cache.trim();
  }
}
