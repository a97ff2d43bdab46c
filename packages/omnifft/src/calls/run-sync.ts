import type { HostArray } from '@omnifft/core';
import type { NDArray } from '../arrays/types.js';
import { type CheckedOptions, readControls } from '../selection/options.js';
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
  checkRunControls(call.controls);
  const entry = cache.find(call);
  return entry ? runAtOnce(entry, call) : planAndRun(call);
}

function planAndRun(call: Call): NDArray {
  const checked = readControls(call.controls);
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
  const plan = new UncheckedPlan(problem, route instanceof Blocking ? new BlockRunner(route, checked) : route);
  const entry = { prepared, plan, users: 0, isBroken: false };
  cache.add(entry);
  return entry;
}

/** It looks its block's plan up in each run, since the cache may have dropped that plan. */
class BlockRunner implements Runner {
  constructor(
    private readonly blocking: Blocking,
    private readonly checked: CheckedOptions,
  ) {}

  run(operands: readonly HostArray[]): void {
    const { blocking, checked } = this;
    const call = blocking.nextCall();
    const found = cache.find(call);
    const { plan, prepared } = found ?? addPlan(call, prepareCall(call, checked.candidates), checked);
    const blocks = new BlockOperands(blocking.blocks, blocking.capacity, prepared.problem, operands);
    while (blocks.next()) plan.runner.run(blocks.current);
    if (!found) cache.trim();
  }

  dispose(): void {}
}
