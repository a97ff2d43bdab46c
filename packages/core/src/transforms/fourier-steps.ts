import { conj, times } from '../ir/expressions.js';
import { product } from '../math/integers.js';
import type { AxisTask } from '../planner/axis-passes.js';
import type { Draft } from '../planner/draft.js';
import { digitsFor } from '../planner/order.js';
import { type ArrayLayout, packedLayout } from '../problem/layout.js';
import type { Job } from '../rules/rule.js';
import type { Fourier } from './fourier.js';
import { emitAxisPasses } from './fourier-passes.js';
import { asPlainReal } from './fourier-real.js';

/** The transform of one axis, with all the others as its batch. */
interface Step {
  readonly axis: number;
  readonly real: boolean;
  /** Those that the spectrum's order reverses. */
  readonly digits: readonly number[];
  readonly from: ArrayLayout;
  readonly to: ArrayLayout;
}

export function emitFourier(fourier: Fourier, draft: Draft): void {
  const { form, direction, shape, scale, input, output } = fourier;
  const { chooser } = draft;
  const steps = stepsOf(fourier);
  const mayShare = steps.length > 1 && steps.every(({ digits }) => digits.length < 2);
  const passes = mayShare && chooser.axisPasses(tasksOf(steps, fourier), form === 'half-to-real');
  if (passes) {
    emitAxisPasses(passes, fourier, draft);
    return;
  }

  for (const step of steps) {
    const { axis, real, digits } = step;
    const [from, to] = [draft.grid(step.from), draft.grid(step.to)];
    const sweep = draft.sweep(from, axis);
    const factor = step === steps.at(-1) ? scale : 1;
    const job: Job = {
      real,
      direction,
      lines: sweep.lines,
      source: (position) => from.read(sweep.at(position)),
      sink: (position, value) => to.write(sweep.at(position), times(value, factor)),
    };
    const reversed = digits.length > 1;
    const recipe = reversed
      ? chooser.reversedTransform(sweep, shape[axis], real, digits)
      : chooser.transform(sweep, shape[axis], real);
    draft.builder.emit(
      recipe,
      real ? asPlainReal(job, fourier, shape[axis]) : reversed ? asPlainReversed(job, fourier) : job,
    );
  }
  if (steps.length > 0) return;
  draft.map(input, (point) => draft.grid(output).write(point, times(draft.grid(input).read(point), scale)));
}

/**
 * The first step leaves the input, and the others work in place: on the output, or, where that is real and so too
 * small, on a temporary. Complex axes of length 1 need no step.
 */
function stepsOf({ form, shape, axes, order, input, output }: Fourier): Step[] {
  const last = axes.at(-1);
  // A whole spectrum of real data has the order of any other, and a reversed one cannot be filled in by mirroring.
  const asComplex = form === 'real-to-full' && last !== undefined && digitsFor(order, shape[last], false).length > 1;
  const realAxis = form === 'complex' || asComplex ? undefined : last;
  const sequence = axes
    .filter((axis) => axis !== realAxis && shape[axis] > 1)
    .sort((a, b) => Math.abs(input.strides[a]) - Math.abs(input.strides[b]));
  if (realAxis !== undefined) sequence.splice(form === 'half-to-real' ? sequence.length : 0, 0, realAxis);

  const between = form === 'half-to-real' ? packedLayout(input.shape, 'interleaved') : output;
  return sequence.map((axis, position) => ({
    axis,
    real: axis === realAxis,
    digits: digitsFor(order, shape[axis], axis === realAxis && form !== 'real-to-full'),
    from: position === 0 ? input : between,
    to: position === sequence.length - 1 ? output : between,
  }));
}

/** The steps with the real one first, whichever way the transform goes. */
function tasksOf(steps: readonly Step[], { form, shape, input, output }: Fourier): AxisTask[] {
  const spectrum = form === 'half-to-real' ? input.shape : output.shape;
  const reach = (axis: number): number => Math.abs(input.strides[axis]);
  return steps
    .toSorted((a, b) => Number(b.real) - Number(a.real))
    .map(({ axis, real }) => {
      const width = product(spectrum.filter((_, other) => reach(other) < reach(axis)));
      return { axis, real, length: shape[axis], bins: spectrum[axis], width };
    });
}

/** Rules take the spectrum to be the output in direction 1. `hfft` and `ihfft` have it the other way round. */
function asPlainReversed(job: Job, { form, direction }: Fourier): Job {
  if (form !== (direction === 1 ? 'half-to-real' : 'real-to-half')) return job;
  return {
    ...job,
    direction: direction === 1 ? -1 : 1,
    source: (position) => conj(job.source(position)),
    sink: (position, value) => job.sink(position, conj(value)),
  };
}
