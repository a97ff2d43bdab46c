import type { HostArray, Progress } from '@omnifft/core';
import { hostArrayType, type Signal } from '@omnifft/core/backend';
import {
  allocating,
  type Coroutine,
  finishAsync,
  finishInSlices,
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
/** Progress is reported at each hundredth. The last report comes when the result is complete. */
const TOTAL = 100;

interface Run {
  readonly isLong: boolean;
  readonly signal?: Signal;
  /** Is told what fraction of the run is done. */
  readonly report?: (fraction: number) => void;
}

/** Runs an asynchronous function's problem a block at a time. */
export class AsyncBlockPlan implements AsyncPlan {
  readonly runsAtOnce = false;

  /** `entryFor` is asked in each run, since the cache may have dropped the block's plan. */
  constructor(
    private readonly blocking: Blocking,
    private readonly prepared: PreparedCall,
    private readonly entryFor: (call: PlannableCall, signal?: Signal) => AsyncEntry,
  ) {}

  async run(input: PlanInput, _output: undefined, { signal, onProgress }: RunOptions): Promise<HostArray> {
    const { problem, bytes } = this.prepared;
    const output = allocating(() => new (hostArrayType(problem.arithmetic))(scalarsOf(problem.outputs[0])));
    const isLong = bytes > MOST_BYTES_AT_ONCE;
    let done = 0;
    const report = (fraction: number): void => {
      while (done < Math.floor(fraction * TOTAL)) onProgress?.({ task: 'run', done: ++done, total: TOTAL });
    };
    const run = { isLong, signal, report: isLong && onProgress ? report : undefined };
    await this.runPass(this.blocking, [...inputList(problem, input), output], run);
    run.report?.(1);
    return output;
  }

  dispose(): void {}

  /** Only the first pass reports progress, since it does most of the work. */
  private async runPass(blocking: Blocking, given: readonly HostArray[], run: Run): Promise<void> {
    const { before } = blocking;
    const operands = before ? given.with(0, before.newOutput()) : given;
    if (before) await this.runPass(before, [given[0], operands[0]], run);
    const entry = this.entryFor(blocking.nextCall(), run.signal);
    const { capacity } = blocking;
    await withPlan(entry, run.signal, (plan) => {
      const blocks = allocating(() => new BlockOperands(blocking.blocks, capacity, entry.prepared.problem, operands));
      const steps = runBlocks(plan, blocks, run.signal, before ? undefined : run.report);
      return run.isLong ? finishInSlices(steps, run.signal) : finishAsync(steps);
    });
  }
}

function* runBlocks(
  plan: AsyncPlan,
  operands: BlockOperands,
  signal: Run['signal'],
  report: Run['report'],
): Coroutine<void> {
  const { blocks, capacity, block, current } = operands;
  const reportPart = (part: number): void =>
    report?.(Math.min(1 - 1 / TOTAL, (operands.place + part * capacity) / placesInAll(blocks)));
  const onProgress = report && (({ done, total }: Progress): void => reportPart(done / total));
  while (operands.next()) {
    const [input, output] = [planInputOf(block, current.slice(0, -1)), current[current.length - 1]];
    reportPart(0);
    yield plan.runsAtOnce ? plan.runSync?.(input, output) : plan.run(input, output, { signal, onProgress });
  }
}
