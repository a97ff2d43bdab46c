import { nextSmooth } from '../../math/integers.js';
import type { Convolution } from '../../problem/outline.js';
import { emitLinearConvolution, type Span } from '../../transforms/convolution/emit.js';
import { leastCycle } from '../../transforms/convolution/lengths.js';
import { fourierSteps } from './fourier.js';
import { divideAxes } from './hybrid.js';
import { nameAxes, type Pass, type Terms } from './pass.js';
import { chain, givenTo, type Scratch, type Step } from './step.js';
import { conjugated, type Form, placed, reachOf, reversed, scalarsPer, type View } from './view.js';

export interface Operands {
  readonly signal: View;
  readonly kernel: View;
  readonly output: View;
}

/** Overlap-save wastes no more than one part in this many of each block. */
const LEAST_BLOCK_IN_KERNELS = 4;

export function convolutionPasses(
  { spans, real, isCorrelation }: Convolution,
  operands: Operands,
  terms: Terms,
  scratch: Scratch,
): Pass[] | undefined {
  const { output } = operands;
  const flipped = (view: View, { isListed }: Span, axis: number): View => (isListed ? reversed(view, axis) : view);
  const oriented = isCorrelation
    ? spans.reduce(flipped, real ? operands.kernel : conjugated(operands.kernel))
    : operands.kernel;
  const [signal, kernel] = [operands.signal, oriented].map((view) => wantedOf(view, spans));

  const cyclic = [...spans.keys()].filter((axis) => spans[axis].isCyclic);
  const cycles = spans.map((span) =>
    span.isCyclic ? nextSmooth(Math.max(span.length, leastCycle(span)), [2, 3, 5]) : span.count,
  );
  const reach = reachOf(output);
  const { near, far, nearPlace } = divideAxes(cyclic, { shape: cycles, element: output.element, reach }, terms);
  if (near.length === 0) return [filtering(spans, far, { signal, kernel, output })];
  const blocks = cyclic.length === 1 && inBlocks(spans, cyclic[0], { signal, kernel, output }, terms);
  if (blocks) return [blocks];

  // Each near axis is padded only when its turn comes, and cut as soon as it is back.
  const along = (axis: number, direction: 1 | -1, { shape }: Form): Step | undefined => {
    const isReal = real && axis === near[0];
    const form = isReal ? (direction === 1 ? 'real-to-half' : 'half-to-real') : 'complex';
    const scale = direction === 1 ? 1 : 1 / cycles[axis];
    const transform = { form, direction, shape: shape.with(axis, cycles[axis]), axes: [axis], scale } as const;
    const [step] = fourierSteps(transform, reach, terms) ?? [];
    return step && givenTo(nearPlace, resized(step, axis, cycles[axis], direction === 1 ? undefined : spans[axis]));
  };
  const across = (axes: readonly number[], direction: 1 | -1, first: Form): Step[] | undefined => {
    const steps: Step[] = [];
    for (const axis of axes) {
      const step = along(axis, direction, steps.at(-1)?.result ?? first);
      if (!step) return undefined;
      steps.push(step);
    }
    return steps;
  };

  const passes: Pass[] = [];
  const spectra: View[] = [];
  for (const operand of [signal, kernel]) {
    const steps = across(near, 1, operand);
    if (!steps) return undefined;
    spectra.push(scratch.take(steps[steps.length - 1].result, output));
    passes.push(...chain(steps, operand, spectra[spectra.length - 1], scratch));
  }
  const shape = output.shape.map((count, axis) => (near.includes(axis) ? spectra[0].shape[axis] : count));
  const products = scratch.take({ shape, element: 'interleaved' }, output);
  const back = across(near.toReversed(), -1, products);
  const middle = filtering(spans, far, { signal: spectra[0], kernel: spectra[1], output: products });
  return back && [...passes, middle, ...chain(back, products, output, scratch)];
}

/** On the axes with no transform, only the points that the result has. */
function wantedOf(view: View, spans: readonly Span[]): View {
  return spans.reduce(
    (cut, { isCyclic, start, count }, axis) =>
      isCyclic || cut.shape[axis] === 1 ? cut : placed(cut, axis, count, -start),
    view,
  );
}

/** A transform of `length` points that pads its source, or else keeps only a span of its result. */
function resized(step: Step, axis: number, length: number, kept?: Span): Step {
  const { result } = step;
  return {
    result: kept ? { ...result, shape: result.shape.with(axis, kept.count) } : result,
    isInPlace: false,
    passes: (from, to, scratch) =>
      kept
        ? step.passes(from, placed(to, axis, length, kept.start), scratch)
        : step.passes(placed(from, axis, length), to, scratch),
  };
}

/** A linear convolution along some axes, and a product along the others. */
function filtering(spans: readonly Span[], axes: readonly number[], { signal, kernel, output }: Operands): Pass {
  const shared = ({ shape }: View): number[] =>
    [...shape.keys()].filter((axis) => axes.includes(axis) || shape[axis] < output.shape[axis]);
  return {
    purpose: `forward over ${nameAxes(axes)}, product with the kernel, and back`,
    inputs: [signal, kernel].map((view) => ({ ...view, whole: shared(view) })),
    output: { ...output, whole: axes },
    place: 'device',
    problemFor: (chunk) => ({
      emit(draft) {
        const [signal, kernel, output] = [...chunk.inputs, chunk.output].map((layout) => draft.grid(layout));
        const cut = spans.map((span, axis): Span => {
          const lengths = { length: signal.shape[axis], taps: kernel.shape[axis], count: output.shape[axis] };
          return axes.includes(axis)
            ? { ...span, ...lengths }
            : { ...lengths, start: 0, isListed: false, isCyclic: false };
        });
        const real = chunk.output.element === 'scalar';
        emitLinearConvolution({ spans: cut, real, isCorrelation: false, signal, kernel, output }, draft);
      },
    }),
  };
}

/** Overlap-save along one axis, if one operand is short enough there: each chunk is a block, and one pass does all. */
function inBlocks(spans: readonly Span[], axis: number, operands: Operands, terms: Terms): Pass | undefined {
  const { output } = operands;
  const { start, count } = spans[axis];
  // Convolution commutes.
  const [kernel, longer] = [operands.signal, operands.kernel].sort((a, b) => a.shape[axis] - b.shape[axis]);
  const overlap = kernel.shape[axis] - 1;
  const most = Math.min(terms.capacity / scalarsPer(output) - overlap, Math.ceil(count / terms.devices));
  if (most < Math.min(LEAST_BLOCK_IN_KERNELS * overlap, count)) return undefined;

  const signal = placed(longer, axis, count + overlap, overlap - start);
  const pass = filtering(spans.with(axis, { ...spans[axis], start: overlap }), [axis], { signal, kernel, output });
  const [blocks, whole] = pass.inputs;
  return {
    ...pass,
    purpose: `overlap-save along axis ${axis}`,
    inputs: [{ ...blocks, whole: blocks.whole.filter((other) => other !== axis) }, whole],
    output: { ...output, whole: [] },
    lengths: new Map([[axis, Math.ceil(count / Math.ceil(count / most))]]),
  };
}
