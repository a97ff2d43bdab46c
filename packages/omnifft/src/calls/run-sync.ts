import type { NDArray } from '../arrays/types.js';
import { readOptions } from '../selection/options.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls } from './call.js';
import { inputOf, prepareCall } from './prepared-call.js';
import { quickRunner } from './quick-runner.js';
import { CompiledRunner, UncheckedPlan } from './unchecked-plan.js';

const cache = /* @__PURE__ */ new PlanCache<CacheEntry>();

/** Runs a call for `omnifft/sync`. */
export function runSync(call: Call): NDArray {
  checkRunControls(call.controls);
  const entry = cache.find(call);
  return entry ? runAtOnce(entry, call) : planAndRun(call);
}

function planAndRun(call: Call): NDArray {
  const { backend, memoryLimit } = call.controls;
  const checked = readOptions({ backend, memoryLimit });
  const prepared = prepareCall(call, checked.candidates);
  // The input is read before planning, so that a bad element costs no plan.
  const input = inputOf(prepared, call);
  const { problem } = prepared;
  const plan = new UncheckedPlan(problem, quickRunner(call, prepared, checked) ?? new CompiledRunner(problem, checked));
  const entry = { prepared, plan, users: 0, isBroken: false };
  cache.add(entry);
  try {
    return runAtOnce(entry, call, input);
  } finally {
    cache.trim();
  }
}
