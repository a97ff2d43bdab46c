import { times } from '../../ir/expressions.js';
import type { Draft } from '../../planner/draft.js';
import type { Sweep } from '../../planner/grid.js';
import type { DftJob } from '../../planner/recipes/rule.js';
import { type ArrayLayout, packedLayout } from '../../problem/layout.js';
import type { Fourier } from './fourier.js';
import { asPlainReal } from './real.js';

/** The transform of one axis, with all the others as its batch. */
export interface AxisStep {
  readonly axis: number;
  readonly real: boolean;
  readonly from: ArrayLayout;
  readonly to: ArrayLayout;
}

/** Writes a DFT's stages an axis at a time, with its spectrum in natural order. */
export function emitAxisByAxis(fourier: Fourier, draft: Draft): void {
  emitSteps(stepsOf(fourier), fourier, draft, (_, sweep, job) => emitInOrder(sweep, job, fourier, draft));
}

/** Calls `emitLines` for each axis, scaling in the last. With no axis to transform, it emits a scaled copy. */
export function emitSteps(
  steps: readonly AxisStep[],
  { direction, scale, input, output }: Fourier,
  draft: Draft,
  emitLines: (step: AxisStep, sweep: Sweep, job: DftJob) => void,
): void {
  for (const step of steps) {
    const [from, to] = [draft.grid(step.from), draft.grid(step.to)];
    const sweep = draft.sweep(from, step.axis);
    const factor = step === steps.at(-1) ? scale : 1;
    emitLines(step, sweep, {
      real: step.real,
      direction,
      lines: sweep.lines,
      source: (position) => from.read(sweep.at(position)),
      sink: (position, value) => to.write(sweep.at(position), times(value, factor)),
    });
  }
  if (steps.length > 0) return;
  draft.map(input, (point) => draft.grid(output).write(point, times(draft.grid(input).read(point), scale)));
}

/** Emits the transform of one axis, with its spectrum in natural order. */
export function emitInOrder(sweep: Sweep, job: DftJob, fourier: Fourier, { builder, chooser }: Draft): void {
  const length = fourier.shape[sweep.axis];
  builder.emit(chooser.transform(sweep, length, job.real), job.real ? asPlainReal(job, fourier, length) : job);
}

/**
 * Orders the axes and chooses their arrays. The first step reads the input, and the others work in place on the output
 * or, if the output is real and so too small, on a temporary. Complex axes of length 1 need no step.
 */
export function stepsOf({ form, shape, axes, input, output }: Fourier): AxisStep[] {
  const realAxis = form === 'complex' ? undefined : axes.at(-1);
  const sequence = axes
    .filter((axis) => axis !== realAxis && shape[axis] > 1)
    .sort((a, b) => Math.abs(input.strides[a]) - Math.abs(input.strides[b]));
  if (realAxis !== undefined) sequence.splice(form === 'half-to-real' ? sequence.length : 0, 0, realAxis);

  const between = form === 'half-to-real' ? packedLayout(input.shape, 'interleaved') : output;
  return sequence.map((axis, position) => ({
    axis,
    real: axis === realAxis,
    from: position === 0 ? input : between,
    to: position === sequence.length - 1 ? output : between,
  }));
}
