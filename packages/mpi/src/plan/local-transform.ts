import type { FourierSpec, Plan } from '@omnifft/core';
import { product } from '@omnifft/core/internal';
import { type PlanOptions, plan } from 'omnifft';
import { type Extent, stridesOf } from '../layout/box.js';
import type { Decomposition } from '../layout/decomposition.js';
import type { DistributedStage } from '../layout/stage.js';
import type { Problem } from '../problem.js';
import type { Values } from '../values.js';
import { Twiddles } from './twiddles.js';

interface SlicePlan {
  readonly plan: Plan<FourierSpec>;
  readonly inputLength: number;
  readonly outputLength: number;
}

/**
 * One rank's computation in one stage: an omnifft plan that is run on each slice of the rank's box. The plan's output
 * strides leave each slice in the order in which it is sent, so no separate pass packs the data.
 */
export class LocalTransform {
  readonly slices: readonly Extent[];
  /** The plans by the thickness of their slice. There are at most two, since only the last slice may be thinner. */
  private readonly plans = new Map<number, SlicePlan>();
  private twiddles?: Twiddles;

  constructor(
    readonly stage: DistributedStage,
    rank: number,
  ) {
    this.slices = Array.from({ length: stage.sliceCount }, (_, index) => stage.slice(rank, index) ?? []).flat();
  }

  async prepare(
    problem: Problem,
    decomposition: Decomposition,
    options: PlanOptions,
    signal: PlanOptions['signal'],
  ): Promise<void> {
    const { stage } = this;
    const { axes, order } = stage.layout;
    const { precision, norm, isInverse } = problem;
    const lastAxis = decomposition.shape.length - 1;
    const isReal = problem.isReal && axes.includes(lastAxis);
    const kind = isReal ? problem.kind : isInverse ? 'ifft' : 'fft';

    for (const { shape: complexShape } of this.slices) {
      if (this.plans.has(complexShape[order[0]])) continue;
      // The signal is checked here and not passed to the local plan. The plan would keep it and apply it to later runs,
      // which may have been given a different signal.
      signal?.throwIfAborted();
      const shape = isReal ? complexShape.with(lastAxis, decomposition.shape[lastAxis]) : complexShape;
      const [realSide, complexSide] = [product(shape), 2 * product(complexShape)];
      const inputStrides = stridesOf(kind === 'rfft' ? shape : complexShape, order);
      const outputStrides = stage.resultStrides(kind === 'irfft' ? shape : complexShape);
      // Each norm's scale factor is a product over the axes, so every stage applies the factor for its own axes.
      const spec: FourierSpec = { kind, shape, axes, precision, norm, inputStrides, outputStrides };
      this.plans.set(complexShape[order[0]], {
        plan: await plan(spec, options),
        inputLength: kind === 'rfft' ? realSide : complexSide,
        outputLength: kind === 'irfft' ? realSide : complexSide,
      });
    }
    const isFirstTransform = decomposition.layouts.find((layout) => layout.axes.length > 0) === stage.layout;
    if (problem.shape.length === 1 && isFirstTransform && this.slices.length > 0) {
      this.twiddles = new Twiddles(problem.shape[0], isInverse, decomposition.shape[axes[0]], stage.thickness);
    }
  }

  /** Transforms one slice of `source` into the start of `target`, and returns the number of scalars written. */
  async runSlice(index: number, source: Values, target: Values): Promise<number> {
    const slice = this.slices[index];
    const outermost = this.stage.layout.order[0];
    const { plan, inputLength, outputLength } = this.plans.get(slice.shape[outermost]) as SlicePlan;
    const start = index * this.stage.thickness * (inputLength / slice.shape[outermost]);
    const result = target.subarray(0, outputLength);
    await plan.run(source.subarray(start, start + inputLength), result);
    this.twiddles?.apply(result, slice.start[outermost], slice.shape[outermost]);
    return outputLength;
  }

  /** The name of the local plans' backend, or undefined if this rank's box is empty in this stage. */
  get backend(): string | undefined {
    return [...this.plans.values()][0]?.plan.backend;
  }

  /** The `explain()` of each local plan. */
  explanations(): string[] {
    return [...this.plans.values()].map(({ plan }) => plan.explain());
  }

  dispose(): void {
    for (const { plan } of this.plans.values()) plan.dispose();
    this.plans.clear();
  }
}
