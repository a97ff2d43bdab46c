import { inputArray, OUTPUT_ARRAY } from '../../chunking/decomposition.js';
import { splitAxes } from '../../chunking/hybrid.js';
import { type ChunkLimits, type ChunkPass, nameAxes } from '../../chunking/pass.js';
import { assignedTo, chain, type Phase, Scratch } from '../../chunking/phase.js';
import {
  type ArrayForm,
  absoluteStridesOf,
  conjugated,
  placed,
  reversed,
  scalarsPer,
  type View,
  wholeView,
} from '../../chunking/view.js';
import { nextSmooth } from '../../math/integers.js';
import { packedLayout } from '../../problem/layout.js';
import type { Chunking } from '../family.js';
import { fourierPhases } from '../fourier/chunks/phases.js';
import { around, type Interval, interval } from './boxes.js';
import { emitDirectConvolution } from './direct.js';
import { emitLinearConvolution } from './emit.js';
import { leastCycle } from './lengths.js';
import type { Span } from './operands.js';
import type { ConvolutionOutline } from './problem.js';
import { interiorOf } from './regions.js';

interface Operands {
  readonly signal: View;
  readonly kernel: View;
  readonly output: View;
}

/** Overlap-save is used only if a block yields at least this many times as many points as it overlaps. */
const LEAST_BLOCK_IN_KERNELS = 4;

export const decompose: Chunking['decompose'] = (problem, limits) => {
  const outline = problem.outline as ConvolutionOutline;
  const output = wholeView(OUTPUT_ARRAY, problem.outputs[0]);
  // The shapes come from the spans, which include any leading axes that an operand's own shape lacks.
  const operand = (position: number, side: 'length' | 'taps'): View => {
    const shape = outline.spans.map((span) => span[side]);
    return wholeView(inputArray(position), packedLayout(shape, output.element));
  };
  const scratch = new Scratch();
  const operands = { signal: operand(0, 'length'), kernel: operand(1, 'taps'), output };
  const passes = convolutionPasses(outline, operands, limits, scratch);
  const constants = new Map(outline.kernel && [[inputArray(1), outline.kernel]]);
  return passes && { passes, scratch: scratch.lengths, constants };
};

function convolutionPasses(
  { spans, real, isCorrelation, method, isDirect }: ConvolutionOutline,
  operands: Operands,
  limits: ChunkLimits,
  scratch: Scratch,
): ChunkPass[] | undefined {
  const { output } = operands;
  const flipped = (view: View, { isListed }: Span, axis: number): View => (isListed ? reversed(view, axis) : view);
  const oriented = isCorrelation
    ? spans.reduce(flipped, real ? operands.kernel : conjugated(operands.kernel))
    : operands.kernel;
  const [signal, kernel] = [operands.signal, oriented].map((view) => croppedToResult(view, spans));

  const cyclic = [...spans.keys()].filter((axis) => spans[axis].isCyclic);
  const cycles = spans.map((span) =>
    span.isCyclic ? nextSmooth(Math.max(span.length, leastCycle(span)), [2, 3, 5]) : span.count,
  );
  const absoluteStrides = absoluteStridesOf(output);
  const { near, far, nearPlace } = splitAxes(
    cyclic,
    { shape: cycles, element: output.element, absoluteStrides },
    limits,
  );
  if (near.length === 0) return [filtering(spans, far, { signal, kernel, output }, isDirect)];
  const direct =
    isDirect && cyclic.length === 1 && directlyInBlocks(spans, cyclic[0], { signal, kernel, output }, limits);
  if (direct || method === 'direct') return direct || undefined;
  const blocks = cyclic.length === 1 && inBlocks(spans, cyclic[0], { signal, kernel, output }, limits);
  if (blocks) return [blocks];

  // To keep the arrays small, a near axis is padded only just before its forward transform, and is cropped right after
  // its inverse.
  const along = (axis: number, direction: 1 | -1, { shape }: ArrayForm): Phase | undefined => {
    const isReal = real && axis === near[0];
    const form = isReal ? (direction === 1 ? 'real-to-half' : 'half-to-real') : 'complex';
    const scale = direction === 1 ? 1 : 1 / cycles[axis];
    const transform = { form, direction, shape: shape.with(axis, cycles[axis]), axes: [axis], scale } as const;
    const [phase] = fourierPhases(transform, absoluteStrides, limits) ?? [];
    return (
      phase && assignedTo(nearPlace, resized(phase, axis, cycles[axis], direction === 1 ? undefined : spans[axis]))
    );
  };
  const across = (axes: readonly number[], direction: 1 | -1, first: ArrayForm): Phase[] | undefined => {
    const phases: Phase[] = [];
    for (const axis of axes) {
      const phase = along(axis, direction, phases.at(-1)?.result ?? first);
      if (!phase) return undefined;
      phases.push(phase);
    }
    return phases;
  };

  const passes: ChunkPass[] = [];
  const spectra: View[] = [];
  for (const operand of [signal, kernel]) {
    const phases = across(near, 1, operand);
    if (!phases) return undefined;
    spectra.push(scratch.take(phases[phases.length - 1].result, output));
    passes.push(...chain(phases, operand, spectra[spectra.length - 1], scratch));
  }
  const shape = output.shape.map((count, axis) => (near.includes(axis) ? spectra[0].shape[axis] : count));
  const products = scratch.take({ shape, element: 'interleaved' }, output);
  const back = across(near.toReversed(), -1, products);
  const middle = filtering(spans, far, { signal: spectra[0], kernel: spectra[1], output: products });
  return back && [...passes, middle, ...chain(back, products, output, scratch)];
}

/** Crops an operand to the points that the result needs, along the axes that are not transformed. */
function croppedToResult(view: View, spans: readonly Span[]): View {
  return spans.reduce(
    (cropped, { isCyclic, start, count }, axis) =>
      isCyclic || cropped.shape[axis] === 1 ? cropped : placed(cropped, axis, count, -start),
    view,
  );
}

/** Wraps a transform of `length` points so that it pads its source or, given `kept`, crops its result to that span. */
function resized(phase: Phase, axis: number, length: number, kept?: Span): Phase {
  const { result } = phase;
  return {
    result: kept ? { ...result, shape: result.shape.with(axis, kept.count) } : result,
    isInPlace: false,
    passes: (from, to, scratch) =>
      kept
        ? phase.passes(from, placed(to, axis, length, kept.start), scratch)
        : phase.passes(placed(from, axis, length), to, scratch),
  };
}

/** A pass that does a linear convolution along `axes`, and a pointwise product along the other axes. */
function filtering(
  spans: readonly Span[],
  axes: readonly number[],
  { signal, kernel, output }: Operands,
  isDirect = false,
): ChunkPass {
  const shared = ({ shape }: View): number[] =>
    [...shape.keys()].filter((axis) => axes.includes(axis) || shape[axis] < output.shape[axis]);
  return {
    purpose: isDirect
      ? `sums of products over ${nameAxes(axes)}`
      : `forward over ${nameAxes(axes)}, product with the kernel, and back`,
    inputs: [signal, kernel].map((view) => ({ ...view, whole: shared(view) })),
    output: { ...output, whole: axes },
    place: 'device',
    problemFor: (chunk) => ({
      emit(draft) {
        const [signal, kernel, output] = [...chunk.inputs, chunk.output].map((layout) => draft.grid(layout));
        const chunkSpans = spans.map((span, axis): Span => {
          const lengths = { length: signal.shape[axis], taps: kernel.shape[axis], count: output.shape[axis] };
          return axes.includes(axis)
            ? { ...span, ...lengths }
            : { ...lengths, start: 0, isListed: false, isCyclic: false };
        });
        const real = chunk.output.element === 'scalar';
        const emit = isDirect ? emitDirectConvolution : emitLinearConvolution;
        emit({ spans: chunkSpans, real, isCorrelation: false, signal, kernel, output }, draft);
      },
    }),
  };
}

/**
 * Overlap-save along one axis, in a single pass whose chunks are the blocks. Returns undefined if neither operand is
 * short enough along that axis.
 */
function inBlocks(
  spans: readonly Span[],
  axis: number,
  operands: Operands,
  limits: ChunkLimits,
  isDirect = false,
): ChunkPass | undefined {
  const { output } = operands;
  const { start, count } = spans[axis];
  // Convolution commutes, so the shorter operand serves as the kernel.
  const [kernel, longer] = [operands.signal, operands.kernel].sort((a, b) => a.shape[axis] - b.shape[axis]);
  const overlap = kernel.shape[axis] - 1;
  const most = Math.min(limits.capacity / scalarsPer(output) - overlap, Math.ceil(count / limits.devices));
  if (most < Math.min(LEAST_BLOCK_IN_KERNELS * overlap, count)) return undefined;

  const signal = placed(longer, axis, count + overlap, overlap - start);
  const pass = filtering(
    spans.with(axis, { ...spans[axis], start: overlap }),
    [axis],
    { signal, kernel, output },
    isDirect,
  );
  const [blocks, whole] = pass.inputs;
  return {
    ...pass,
    purpose: `overlap-save along axis ${axis}`,
    inputs: [{ ...blocks, whole: blocks.whole.filter((other) => other !== axis) }, whole],
    output: { ...output, whole: [] },
    lengths: new Map([[axis, Math.ceil(count / Math.ceil(count / most))]]),
  };
}

/**
 * A direct convolution along one axis, in blocks. Blocks that reached past the signal would be padded with zeros, which
 * an infinite tap turns into NaN. So they cover only the outputs that need no padding, and each end is a pass of its own.
 */
function directlyInBlocks(
  spans: readonly Span[],
  axis: number,
  operands: Operands,
  limits: ChunkLimits,
): ChunkPass[] | undefined {
  const span = spans[axis];
  const interior = interiorOf(spans)[axis];
  if (interior.count === 0) return undefined;
  const cut = (view: View, { first, count }: Interval): View => placed(view, axis, count, -first);
  const middle = spans.with(axis, { ...span, start: span.start + interior.first, count: interior.count });
  const blocks = inBlocks(middle, axis, { ...operands, output: cut(operands.output, interior) }, limits, true);
  if (!blocks) return undefined;

  const [kernel, longer] = [operands.signal, operands.kernel].sort((a, b) => a.shape[axis] - b.shape[axis]);
  const ends = around([interior], [interval(0, span.count)]).map(([end]) => {
    const start = span.start + end.first;
    const samples = interval(
      Math.max(0, start - kernel.shape[axis] + 1),
      Math.min(longer.shape[axis], start + end.count),
    );
    const own = { signal: cut(longer, samples), kernel, output: cut(operands.output, end) };
    return filtering(spans.with(axis, { ...span, start: start - samples.first }), [axis], own, true);
  });
  return [blocks, ...ends];
}
