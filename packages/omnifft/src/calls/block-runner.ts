import type { HostArray } from '@omnifft/core';
import type { Blocks } from '@omnifft/core/internal';
import type { CheckedOptions } from '../selection/options.js';
import { blockCall, blockOperands } from './block-operands.js';
import { type CacheEntry, MANY_CALLS, PlanCache } from './cache.js';
import { prepareCall } from './prepared-call.js';
import { CompiledRunner, type Runner, UncheckedPlan } from './unchecked-plan.js';

/** With more blocks than this in a line, the padding of the last is too small a share to be worth removing. */
const FEW_BLOCKS = 4;

const blockPlans = /* @__PURE__ */ new PlanCache<CacheEntry & { readonly plan: UncheckedPlan }>();

/** Runs a problem a block at a time, on a plan that it shares with every problem of the same items. */
export class BlockRunner implements Runner {
  private calls = 0;

  constructor(
    private readonly blocks: Blocks,
    private capacity: number,
    private readonly checked: CheckedOptions,
  ) {}

  run(operands: readonly HostArray[]): void {
    const { blocks, checked } = this;
    if (++this.calls === MANY_CALLS && blocks.count < FEW_BLOCKS * this.capacity) this.capacity = blocks.count;
    const call = blockCall(blocks, this.capacity, checked.isAutomatic ? 'auto' : checked.candidates[0]);
    let entry = blockPlans.find(call);
    const isNew = !entry;
    if (!entry) {
      const prepared = prepareCall(call, checked.candidates);
      const plan = new UncheckedPlan(prepared.problem, new CompiledRunner(prepared.problem, checked));
      entry = { prepared, plan, users: 0, isBroken: false };
      blockPlans.add(entry);
    }
    try {
      for (const block of blockOperands(blocks, this.capacity, entry.prepared.problem, operands))
        entry.plan.runner.run(block);
    } finally {
      if (isNew) blockPlans.trim();
    }
  }

  dispose(): void {}
}
