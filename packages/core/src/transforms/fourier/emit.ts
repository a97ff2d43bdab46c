import { conj } from '../../ir/expressions.js';
import { product } from '../../math/integers.js';
import { type AxisTask, planAxisPasses } from '../../planner/axis-passes.js';
import type { Draft } from '../../planner/draft.js';
import { digitsFor, reversedOver } from '../../planner/order.js';
import type { DftJob } from '../../planner/recipes/rule.js';
import { type AxisStep, emitInOrder, emitSteps, stepsOf } from './axis-by-axis.js';
import type { Fourier } from './fourier.js';
import { asPlainReal } from './real.js';
import { emitAxisPasses } from './shared-passes.js';

/** Writes a DFT's stages: an axis at a time, unless its axes can share passes. */
export function emitFourier(fourier: Fourier, draft: Draft): void {
  const { form, shape, axes, order } = fourier;
  const { builder, chooser } = draft;
  const last = axes.at(-1);
  // The whole spectrum of real data must come in the same order as that of complex data. A digit-reversed spectrum
  // cannot be filled in by mirroring, so in that order the input is transformed as complex.
  const asComplex = form === 'real-to-full' && last !== undefined && digitsFor(order, shape[last], false).length > 1;
  const steps = stepsOf(asComplex ? { ...fourier, form: 'complex' } : fourier);
  const digitsOf = ({ axis, real }: AxisStep): number[] =>
    digitsFor(order, shape[axis], real && form !== 'real-to-full');

  const mayShare = steps.length > 1 && steps.every((step) => digitsOf(step).length < 2);
  const passes = mayShare && planAxisPasses(tasksOf(steps, fourier), form === 'half-to-real', chooser);
  if (passes) emitAxisPasses(passes, fourier, draft);
  else {
    emitSteps(steps, fourier, draft, (step, sweep, job) => {
      const digits = digitsOf(step);
      if (digits.length < 2) return emitInOrder(sweep, job, fourier, draft);
      const task = { length: shape[step.axis], real: step.real, width: sweep.width, inTile: false };
      const recipe = chooser.choose(sweep, reversedOver(digits, task, chooser.search));
      builder.emit(recipe, step.real ? asPlainReal(job, fourier, task.length) : asPlainReversed(job, fourier));
    });
  }
}

/** Describes the steps for `planAxisPasses`, with the real axis first whichever way the transform goes. */
function tasksOf(steps: readonly AxisStep[], { form, shape, input, output }: Fourier): AxisTask[] {
  const spectrum = form === 'half-to-real' ? input.shape : output.shape;
  const strideOf = (axis: number): number => Math.abs(input.strides[axis]);
  return steps
    .toSorted((a, b) => Number(b.real) - Number(a.real))
    .map(({ axis, real }) => {
      const width = product(spectrum.filter((_, other) => strideOf(other) < strideOf(axis)));
      return { axis, real, length: shape[axis], bins: spectrum[axis], width };
    });
}

/**
 * The rules for digit-reversed order assume that the spectrum is the output in direction 1. For `hfft` and `ihfft` it
 * is the other way round, so their direction is flipped and their values are conjugated.
 */
function asPlainReversed(job: DftJob, { form, direction }: Fourier): DftJob {
  if (form !== (direction === 1 ? 'half-to-real' : 'real-to-half')) return job;
  return {
    ...job,
    direction: direction === 1 ? -1 : 1,
    source: (position) => conj(job.source(position)),
    sink: (position, value) => job.sink(position, conj(value)),
  };
}
