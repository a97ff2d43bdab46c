import type { HostArray, Progress } from '@omnifft/core';
import { hostArrayType, type Signal } from '@omnifft/core/backend';
import {
  allocating,
  type Coroutine,
  finishAsync,
  finishInSlices,
  type Problem,
  type RunOptions,
  scalarsOf,
} from '@omnifft/core/internal';
import { type AsyncEntry, type AsyncPlan, withPlan } from './async-plans.js';
import { BlockOperands, placesInAll } from './block-operands.js';
import type { Blocking } from './blocking.js';
import type { PlannableCall } from './call.js';
import { inputList, type PlanInput, type PreparedCall, planInputOf } from './prepared-call.js';

/** Arrays of up to this many bytes together are transformed within a few milliseconds, which needs no slices or reports. */
export const MOST_BYTES_AT_ONCE = 2 ** 21;
/** Progress is counted in thousandths of the blocks, and one more unit for the complete result. */
const TOTAL = 1001;

/** Runs an asynchronous function's problem a block at a time. */
export class AsyncBlockPlan implements AsyncPlan {
  readonly runsAtOnce = false;

  /** `entryFor` is asked in each run, since the cache may have dropped the block's plan. */
  constructor(
    private readonly blocking: Blocking,
    private readonly prepared: PreparedCall,
    private readonly entryFor: (call: PlannableCall, signal?: Signal) => AsyncEntry,
  ) {}

  run(input: PlanInput, _output: undefined, { signal, onProgress }: RunOptions): Promise<HostArray> {
    const { blocking } = this;
    const { problem, bytes } = this.prepared;
    const entry = this.entryFor(blocking.nextCall(), signal);
    const { capacity } = blocking;
    return withPlan(entry, signal, async (plan) => {
      const output = allocating(() => new (hostArrayType(problem.arithmetic))(scalarsOf(problem.outputs[0])));
      const block = entry.prepared.problem;
      const operands = new BlockOperands(blocking.blocks, capacity, block, [...inputList(problem, input), output]);
      if (bytes <= MOST_BYTES_AT_ONCE) await finishAsync(runBlocks(plan, block, operands, signal));
      else {
        const places = placesInAll(blocking.blocks);
        let done = -1;
        const report = (part: number): void => {
          const now = Math.floor(Math.min(1, (operands.place + part * capacity) / places) * (TOTAL - 1));
          if (now > done) onProgress?.({ task: 'run', done: now, total: TOTAL });
          done = Math.max(done, now);
        };
        await finishInSlices(runBlocks(plan, block, operands, signal, onProgress && report), signal);
        onProgress?.({ task: 'run', done: TOTAL, total: TOTAL });
      }
      return output;
    });
  }

  dispose(): void {}
}

/** `report` is told what part of the current block is done. */
function* runBlocks(
  plan: AsyncPlan,
  block: Problem,
  operands: BlockOperands,
  signal?: Signal,
  report?: (part: number) => void,
): Coroutine<void> {
  const onProgress = report && (({ done, total }: Progress): void => report(done / total));
  while (operands.next()) {
    const { current } = operands;
    const [input, output] = [planInputOf(block, current.slice(0, -1)), current[current.length - 1]];
    report?.(0);
    yield plan.runsAtOnce ? plan.runSync?.(input, output) : plan.run(input, output, { signal, onProgress });
  }
}
