import type { Backend, HostArray } from '@omnifft/core';
import type { NDArray } from '../arrays/types.js';
import { type CheckedOptions, readControls } from '../selection/options.js';
import { basicBackends, inThreadBackends } from '../selection/registry.js';
import { BlockOperands } from './block-operands.js';
import { Blocking } from './blocking.js';
import { type CacheEntry, PlanCache, runAtOnce } from './cache.js';
import { type Call, checkRunControls, type PlannableCall } from './call.js';
import { inputOf, type PreparedCall, prepareCall } from './prepared-call.js';
import { quickRoute } from './quick-route.js';
import { CompiledRunner, type Runner, UncheckedPlan } from './unchecked-plan.js';

interface Entry extends CacheEntry {
  readonly plan: UncheckedPlan;
}

/** The most bytes of input and output for shared kernels. A larger problem runs for longer than it takes to compile. */
const MOST_SHARED_BYTES = 2 ** 23;

const cache = /* @__PURE__ */ new PlanCache<Entry>();

/** Runs a call for `omnifft/sync`. */
export function runSync(call: Call): NDArray {
  return runOn(inThreadBackends, call);
}

/** `runSync` for the Fourier functions, which makes a smaller bundle. */
export function runFourierSync(call: Call): NDArray {
  return runOn(basicBackends, call);
}

function runOn(builtIn: () => readonly Backend[], call: Call): NDArray {
  checkRunControls(call.controls);
  const entry = cache.find(call);
  return entry ? runAtOnce(entry, call) : planAndRun(call, builtIn());
}

function planAndRun(call: Call, builtIn: readonly Backend[]): NDArray {
  const checked = readControls(call.controls, builtIn);
  const prepared = prepareCall(call, checked.candidates);
  // The input is read before planning, so that a bad element costs no plan.
  const input = inputOf(prepared, call);
  try {
    return runAtOnce(addPlan(call, prepared, checked), call, input);
  } finally {
    cache.trim();
  }
}

function addPlan(call: PlannableCall, prepared: PreparedCall, checked: CheckedOptions): Entry {
  const { problem } = prepared;
  const route = quickRoute(call, prepared, checked, MOST_SHARED_BYTES) ?? new CompiledRunner(problem, checked);
  const runner: Runner =
    route instanceof Blocking ? { run: (operands) => runInBlocks(route, checked, operands), dispose() {} } : route;
  const entry = { prepared, plan: new UncheckedPlan(problem, runner), users: 0, isBroken: false };
  cache.add(entry);
  return entry;
}

/** It looks the block's plan up each time, since the cache may have dropped that plan. */
function runInBlocks(blocking: Blocking, checked: CheckedOptions, given: readonly HostArray[]): void {
  const { before } = blocking;
  const operands = before ? given.with(0, before.newOutput()) : given;
  if (before) runInBlocks(before, checked, [given[0], operands[0]]);
  const call = blocking.nextCall();
  const found = cache.find(call);
  const { plan, prepared } = found ?? addPlan(call, prepareCall(call, checked.candidates), checked);
  const blocks = new BlockOperands(blocking.blocks, blocking.capacity, prepared.problem, operands);
  while (blocks.next()) plan.runner.run(blocks.current);
  if (!found) cache.trim();
}
