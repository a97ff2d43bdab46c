import type { HostArray, ResidentBuffer } from '@omnifft/core';
import { partitionedProblem } from '@omnifft/core/internal';
import { copyValues } from './copies.js';
import type { StreamPlan, StreamPlans } from './stream-plan.js';

interface Ports {
  readonly samples: ResidentBuffer;
  readonly owed: ResidentBuffer;
}

/**
 * A uniformly partitioned convolution. The current block can be filled bit by bit, and run after each addition, before
 * `advance` moves on to the next.
 */
export class Partitions {
  readonly block: number;
  /** The result for the current block, as of the last run. */
  readonly results: HostArray;
  /** How many samples of the current block have been given. */
  filled = 0;
  readonly plan: StreamPlan<Ports>;
  private readonly samples: HostArray;
  /** The two ways to pass the ports. The two `owed` arrays swap between input and output after each block. */
  private readonly bindings: readonly { readonly input: Ports; readonly output: Ports }[];
  private parity = 0;

  constructor(kernel: Float64Array, block: number, plans: StreamPlans) {
    this.block = block;
    this.plan = plans.add(partitionedProblem(kernel, block, plans.precision), kernel.length + 2 * block);
    const { input, output } = this.plan.buffers();
    this.samples = input.samples.view;
    this.results = output.samples.view;
    this.bindings = [
      { input, output },
      { input: { ...input, owed: output.owed }, output: { ...output, owed: input.owed } },
    ];
  }

  append(from: HostArray, start: number, count: number): void {
    copyValues(from, start, this.samples, this.block + this.filled, count);
    this.filled += count;
  }

  run(): void {
    const { input, output } = this.bindings[this.parity];
    this.plan.runSync(input, output);
  }

  /** Moves on to the next block. Call it after a full block has been run. */
  advance(): void {
    this.samples.copyWithin(0, this.block).fill(0, this.block);
    this.filled = 0;
    this.parity = 1 - this.parity;
  }

  reset(): void {
    this.samples.fill(0);
    this.results.fill(0);
    this.bindings[this.parity].input.owed.view.fill(0);
    this.filled = 0;
  }
}
