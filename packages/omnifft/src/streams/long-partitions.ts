import type { HostArray, ResidentBuffer } from '@omnifft/core';
import { finishSync, partitionResponses, partitionSteps, range } from '@omnifft/core/internal';
import { allocate } from '../arrays/storage.js';
import { addValues, copyValues } from './copies.js';
import type { StreamPlan, StreamPlans } from './stream-plan.js';

interface Factors {
  spectra: HostArray | ResidentBuffer;
  responses: HostArray | ResidentBuffer;
  total: ResidentBuffer;
}

/**
 * A uniformly partitioned convolution whose results come two blocks late. While one block of samples arrives, the block
 * before it is worked on in evenly spaced steps: the forward transform, the products in groups, and the inverse
 * transform. The results are then played during the block after.
 */
export class LongPartitions {
  private readonly forward: StreamPlan<ResidentBuffer>;
  private readonly accumulate: StreamPlan<Factors, ResidentBuffer>;
  private readonly inverse: StreamPlan<ResidentBuffer>;
  /** The samples of the current block, of which `filled` have been given. */
  private readonly arriving: HostArray;
  /** The last two whole blocks. */
  private readonly samples: ResidentBuffer;
  private readonly results: ResidentBuffer;
  /** A ring of the spectra of past blocks, in which each slot is one block older than the slot before it. */
  private readonly slots: readonly HostArray[];
  /** The same ring, in groups of slots. */
  private readonly groups: readonly HostArray[];
  /** For each age of a group's first slot, the responses by which the group is multiplied. */
  private readonly responses: readonly HostArray[];
  /** The operands of a step of products. Its `total` changes places with `nextTotal` after each such step. */
  private readonly factors: Factors;
  private nextTotal: ResidentBuffer;
  private newestSlot = 0;
  private filled = 0;
  private stepsDone = 0;

  /** A block is `ratio` of the caller's blocks long, and its work is cut into no more steps than that. */
  constructor(
    kernel: Float64Array,
    private readonly block: number,
    ratio: number,
    plans: StreamPlans,
  ) {
    const needed = Math.ceil(kernel.length / block);
    const group = Math.ceil(needed / (ratio - 2));
    const partitions = group * Math.ceil(needed / group);
    const steps = partitionSteps(block, group, plans.precision);
    this.forward = plans.add(steps.forward, 2 * block);
    this.accumulate = plans.add(steps.accumulate, group * block);
    this.inverse = plans.add(steps.inverse, 2 * block);
    this.arriving = allocate(plans.storage, block);
    this.samples = this.forward.buffers().input;
    this.results = this.inverse.buffers().output;
    const { input, output } = this.accumulate.buffers();
    this.factors = { ...input };
    this.nextTotal = output;

    // Every view is made now, since making one allocates.
    const width = output.length;
    const rowsOf = (all: HostArray, first: number, count: number): HostArray =>
      all.subarray(first * width, (first + count) * width);
    const ring = allocate(plans.storage, partitions * width);
    this.slots = range(partitions).map((slot) => rowsOf(ring, slot, 1));
    this.groups = range(partitions / group).map((number) => rowsOf(ring, number * group, group));
    // The first responses are repeated after the last, for the group that holds both the oldest and the newest slots.
    const responses = allocate(plans.storage, (partitions + group - 1) * width);
    responses.set(finishSync(partitionResponses(kernel, block, partitions)));
    responses.copyWithin(partitions * width, 0);
    this.responses = range(partitions).map((age) => rowsOf(responses, age, group));
  }

  /** Takes samples, which must not pass the end of the current block. */
  append(from: HostArray, start: number, count: number): void {
    copyValues(from, start, this.arriving, this.filled, count);
  }

  /** Adds the results that belong with the samples just appended, and does the steps that are then due. */
  addResults(to: HostArray, start: number, count: number): void {
    const { block } = this;
    addValues(this.results.view, this.filled, to, start, count);
    this.filled += count;

    // The last step falls due at the very end of the block, when the results that it overwrites have all been played.
    const due = Math.floor((this.filled * (this.groups.length + 2)) / block);
    while (this.stepsDone < due) this.step(this.stepsDone++);
    if (this.filled < block) return;
    this.samples.view.copyWithin(0, block).set(this.arriving, block);
    this.filled = 0;
    this.stepsDone = 0;
  }

  reset(): void {
    for (const group of this.groups) group.fill(0);
    this.samples.view.fill(0);
    this.results.view.fill(0);
    this.newestSlot = 0;
    this.filled = 0;
    this.stepsDone = 0;
  }

  private step(number: number): void {
    const { factors, groups, slots } = this;
    if (number === 0) {
      this.newestSlot = (this.newestSlot + slots.length - 1) % slots.length;
      this.forward.runSync(this.samples, slots[this.newestSlot]);
      factors.total.view.fill(0);
    } else if (number <= groups.length) {
      const firstSlot = ((number - 1) * slots.length) / groups.length;
      const total = this.nextTotal;
      factors.spectra = groups[number - 1];
      factors.responses = this.responses[(firstSlot + slots.length - this.newestSlot) % slots.length];
      this.accumulate.runSync(factors, total);
      this.nextTotal = factors.total;
      factors.total = total;
    } else this.inverse.runSync(factors.total.view, this.results);
  }
}
