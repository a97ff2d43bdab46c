import { reflected } from '../ir/affine.js';
import { conj, times, within } from '../ir/expressions.js';
import type { Draft } from '../planner/draft.js';
import { type ArrayLayout, packedLayout } from '../problem/layout.js';
import type { Job, Sink } from '../rules/rule.js';
import { guardedWrites } from '../rules/views.js';
import type { Fourier } from './fourier.js';

/** The transform of one axis, with all the others as its batch. */
interface Step {
  readonly axis: number;
  readonly real: boolean;
  readonly from: ArrayLayout;
  readonly to: ArrayLayout;
}

export function emitFourier(fourier: Fourier, draft: Draft): void {
  const { direction, shape, scale, input, output } = fourier;
  const steps = stepsOf(fourier);
  for (const step of steps) {
    const { axis, real } = step;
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
    const recipe = draft.chooser.transform(sweep, shape[axis], real);
    draft.builder.emit(recipe, real ? asPlainReal(job, fourier, shape[axis]) : job);
  }
  if (steps.length > 0) return;
  draft.map(input, (point) => draft.grid(output).write(point, times(draft.grid(input).read(point), scale)));
}

/**
 * The first step leaves the input, and the others work in place: on the output, or, where that is real and so too
 * small, on a temporary. Complex axes of length 1 need no step.
 */
function stepsOf({ form, shape, axes, input, output }: Fourier): Step[] {
  const realAxis = form === 'complex' ? undefined : axes.at(-1);
  const complexAxes = axes
    .filter((axis) => axis !== realAxis && shape[axis] > 1)
    .sort((a, b) => Math.abs(input.strides[a]) - Math.abs(input.strides[b]));
  const order = [...complexAxes];
  if (realAxis !== undefined) order.splice(form === 'half-to-real' ? order.length : 0, 0, realAxis);

  const between = form === 'half-to-real' ? packedLayout(input.shape, 'interleaved') : output;
  return order.map((axis, position) => ({
    axis,
    real: axis === realAxis,
    from: position === 0 ? input : between,
    to: position === order.length - 1 ? output : between,
  }));
}

/** Rules know two real transforms, forward to the half spectrum and back. The rest conjugate or mirror those. */
function asPlainReal(job: Job, { form, direction }: Fourier, length: number): Job {
  if (form === 'half-to-real') {
    return { ...job, direction: -1, source: direction === -1 ? job.source : (bin) => conj(job.source(bin)) };
  }
  const sink: Sink = direction === 1 ? job.sink : (bin, value) => job.sink(bin, conj(value));
  const mirrored: Sink = (bin, value) => [
    ...sink(bin, value),
    ...guardedWrites(sink(reflected(bin, length), conj(value)), within(bin, 1, (length + 1) >> 1)),
  ];
  return { ...job, direction: 1, sink: form === 'real-to-full' ? mirrored : sink };
}
