import { along, type Index, type Loop, reflected, scaled, sum } from '../ir/affine.js';
import { conj, constant, im, load, mul, pack, re, store, within } from '../ir/expressions.js';
import type { LogicalBuffer, PlanIR, Port } from '../ir/nodes.js';
import { validatePlan } from '../ir/validate.js';
import { ringOf } from '../math/ring.js';
import { type ArrayLayout, type Problem, regionOf, spanOf } from '../problem/problem.js';
import type { Job, Sink, Source } from '../rules/rule.js';
import { guardedWrites } from '../rules/views.js';
import { Builder } from './builder.js';
import type { Recipe } from './recipe.js';
import { batchAxes, innerAxes, type Step, stepsOf } from './steps.js';

/** The plan IR of a problem, from a recipe for each of its steps. */
export function emitPlan(problem: Problem, recipes: readonly Recipe[]): PlanIR {
  const builder = new Builder(ringOf(problem.arithmetic).components);
  const [inputs, outputs] = [portsOf('in', problem.input), portsOf('out', problem.output)];
  const buffers = new Map([
    [problem.input, inputs.map(({ buffer }) => buffer)],
    [problem.output, outputs.map(({ buffer }) => buffer)],
  ]);
  const buffersOf = (layout: ArrayLayout): LogicalBuffer[] => {
    const known = buffers.get(layout) ?? [builder.buffer(spanOf(layout))];
    buffers.set(layout, known);
    return known;
  };

  const jobOf = (step: Step, isLast: boolean): Job => {
    const loops = new Map(batchAxes(step).map((axis) => [axis, builder.loop('b', step.from.shape[axis])]));
    const all = [...loops.values()];
    const outerCount = all.length - innerAxes(step).length;
    const sink = sinkOf(buffersOf(step.to), addressOf(step.to, step.axis, loops));
    return {
      real: step.real,
      direction: problem.direction,
      lines: { outer: all.slice(0, outerCount), inner: all.slice(outerCount) },
      source: sourceOf(buffersOf(step.from), addressOf(step.from, step.axis, loops)),
      sink: isLast && problem.scale !== 1 ? (at, value) => sink(at, mul(value, constant(problem.scale))) : sink,
    };
  };

  const steps = stepsOf(problem);
  for (const [position, step] of steps.entries()) {
    const job = jobOf(step, position === steps.length - 1);
    builder.emit(recipes[position], step.real ? asPlainReal(job, problem, problem.shape[step.axis]) : job);
  }
  if (steps.length === 0) {
    const { lines, source, sink } = jobOf({ axis: 0, real: false, from: problem.input, to: problem.output }, true);
    builder.map(lines, problem.shape[0], (at) => sink(at, source(at)));
  }

  const { temporaries, stages } = builder;
  const plan = { arithmetic: problem.arithmetic, inputs, outputs, temporaries, stages };
  validatePlan(plan);
  return plan;
}

/** Rules know two real transforms, forward to the half spectrum and back. The rest conjugate or mirror those. */
function asPlainReal(job: Job, { form, direction }: Problem, length: number): Job {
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

function portsOf(name: string, layout: ArrayLayout): Port[] {
  const names = layout.element === 'split' ? [`${name}Re`, `${name}Im`] : [name];
  const components = layout.element === 'interleaved' ? 2 : 1;
  return names.map((part) => ({
    buffer: { name: part, length: spanOf(layout), components },
    region: regionOf(layout),
  }));
}

type Address = (position: Index) => Index;

function addressOf({ strides, offset }: ArrayLayout, axis: number, batch: ReadonlyMap<number, Loop>): Address {
  const line = sum(offset, ...[...batch].map(([other, loop]) => along(loop, strides[other])));
  return (position) => sum(line, scaled(position, strides[axis]));
}

function sourceOf([first, second]: readonly LogicalBuffer[], address: Address): Source {
  return (at) => (second ? pack(load(first, address(at)), load(second, address(at))) : load(first, address(at)));
}

function sinkOf([first, second]: readonly LogicalBuffer[], address: Address): Sink {
  return (at, value) =>
    second
      ? [store(first, address(at), re(value)), store(second, address(at), im(value))]
      : [store(first, address(at), value)];
}
