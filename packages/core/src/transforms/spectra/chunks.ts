// The features of a frame are one pass, as `stft` is. Where the frames are then combined, that pass leaves its far
// smaller result in scratch, and further passes reduce it.

import { type Decomposition, inputArray, OUTPUT_ARRAY } from '../../chunking/decomposition.js';
import type { ChunkLimits, ChunkPass } from '../../chunking/pass.js';
import { inDigits, placed, scalarsPer, swapped, type View, wholeView } from '../../chunking/view.js';
import { type Index, ZERO } from '../../ir/affine.js';
import { product } from '../../math/integers.js';
import { type ArrayLayout, rowMajorStrides } from '../../problem/layout.js';
import type { Chunking } from '../family.js';
import { byRows, framesPass } from '../frames/chunks.js';
import { emitMaximum, emitSum } from './bands.js';
import { emitFeatures, emitMfccBelow, type Features, melStageOf } from './features.js';
import { emitMedian } from './median.js';
import type { MelScale } from './mel.js';
import { emitAverage } from './periodograms.js';
import type { Welch } from './welch.js';

/** The most points of frames whose periodograms one line of a chunk sums, which a CPU does in a few milliseconds. */
const MOST_POINTS_SUMMED = 2 ** 18;
/** The most values that one line of a reducing pass combines. */
const MOST_TERMS = 2 ** 12;

export const decompose: Chunking['decompose'] = ({ outline, inputs, outputs }, limits) => {
  const passes = new Passes(limits);
  const output = wholeView(OUTPUT_ARRAY, outputs[0]);
  if (outline?.kind === 'welch' || outline?.kind === 'csd') addWelch(outline as Welch, inputs, output, passes);
  else addFeatures(outline as Features, wholeView(inputArray(0), inputs[0]), output, passes);
  return passes;
};

class Passes implements Decomposition {
  readonly passes: ChunkPass[] = [];
  readonly scratch = new Map<string, number>();
  readonly constants = new Map<string, Float64Array>();

  constructor(readonly limits: ChunkLimits) {}

  temporary(shape: readonly number[], element: View['element'] = 'scalar'): View {
    const name = `scratch${this.scratch.size}`;
    this.scratch.set(name, product(shape) * scalarsPer({ element }));
    return wholeView(name, { shape, element, strides: rowMajorStrides(shape), offset: 0, packed: true });
  }

  /** Adds a pass that combines each whole line along an axis into one value. */
  combine(purpose: string, emit: typeof emitSum, input: View, output: View, axis: number): void {
    this.passes.push({
      purpose,
      inputs: [{ ...input, whole: [axis] }],
      output: { ...output, whole: [axis] },
      problemFor: (chunk) => ({
        emit(draft) {
          const [from, to] = [draft.grid(chunk.inputs[0]), draft.grid(chunk.output)];
          const { lines, at } = draft.sweep(from, axis);
          const line = {
            source: (position: Index) => from.read(at(position)),
            length: from.shape[axis],
            real: input.element === 'scalar',
          };
          emit(line, (value) => to.write(at(ZERO), value), { lines, builder: draft.builder });
        },
      }),
    });
  }

  /** The same for lines of any length, in as many passes as that takes. Zeros must not change the result. */
  reduce(purpose: string, emit: typeof emitSum, input: View, output: View, axis: number): void {
    const terms = Math.max(2, Math.min(MOST_TERMS, Math.floor(this.limits.capacity / scalarsPer(input))));
    if (input.shape[axis] <= terms) {
      this.combine(purpose, emit, input, output, axis);
      return;
    }
    const count = Math.ceil(input.shape[axis] / terms);
    const partial = this.temporary(input.shape.with(axis, count), input.element);
    const runs = inDigits(placed(input, axis, count * terms), axis, terms);
    this.combine(purpose, emit, runs, inDigits(partial, axis, 1), axis + 1);
    this.reduce(purpose, emit, partial, output, axis);
  }
}

/** The whole of a stored array under another shape and other strides, which may overlap or be zero. */
function strided(
  { element, windows: [{ array }] }: View,
  shape: readonly number[],
  strides: readonly number[],
  offset = 0,
): View {
  return wholeView(array, { shape, element, strides, offset, packed: false });
}

function addFeatures(features: Features, signal: View, output: View, passes: Passes): void {
  const addFrames = (stage: Features, result: View): unknown =>
    passes.passes.push(
      framesPass(`the ${stage.kind} of a run of frames`, stage, signal, result, (framing, samples, rows, draft) =>
        emitFeatures({ ...stage, ...framing }, samples, rows, draft),
      ),
    );
  if (features.topDb === undefined) {
    addFrames(features, output);
    return;
  }
  const [mels, peak] = [
    passes.temporary(output.shape.with(-1, (features.mel as MelScale).nMels)),
    passes.temporary([1]),
  ];
  addFrames(melStageOf(features), mels);
  passes.reduce('the greatest mel band', emitMaximum, strided(mels, [product(mels.shape)], [1]), peak, 0);
  const peaks = strided(
    peak,
    output.shape.with(-1, 1),
    output.shape.map(() => 0),
  );
  passes.passes.push({
    purpose: 'the coefficients of a run of frames',
    inputs: [byRows(mels), byRows(peaks)],
    output: byRows(output),
    problemFor: (chunk) => ({
      emit(draft) {
        const [bands, greatest] = chunk.inputs.map((layout) => draft.grid(layout));
        emitMfccBelow(features, bands, greatest.read, draft.grid(chunk.output), draft);
      },
    }),
  });
}

/**
 * The first pass makes one weighted row from each run of frames, and the frames that are left over get a pass of their
 * own, since zeros could not stand in for the missing ones. The median needs every frame, so its runs are of one.
 */
function addWelch(welch: Welch, inputs: readonly ArrayLayout[], output: View, passes: Passes): void {
  const { nFft, frameLength, hop, frames, average } = welch;
  const time = output.shape.length - 1;
  const { capacity, devices } = passes.limits;
  const room = Math.min(MOST_POINTS_SUMMED, capacity / scalarsPer(inputs[0]));
  const most = Math.min(Math.floor(room / Math.max(nFft, hop)), Math.ceil(frames / devices));
  const run = average === 'median' ? 1 : Math.max(1, most);
  const rows = passes.temporary(output.shape.toSpliced(time, 0, Math.ceil(frames / run)), output.element);

  const addRows = (firstRow: number, count: number, length: number): void => {
    const shape = [...output.shape.slice(0, time), count, frameLength + (length - 1) * hop];
    const signals = inputs.map((input, at) => {
      const batch = input.strides.slice(0, time).map((stride, axis) => (input.shape[axis] === 1 ? 0 : stride));
      return strided(wholeView(inputArray(at), input), shape, [...batch, run * hop, 1], firstRow * run * hop);
    });
    passes.passes.push({
      purpose: `the periodograms of ${firstRow === 0 ? 'a run of' : 'the last'} frames`,
      inputs: signals.map(byRows),
      output: byRows(placed(rows, time, count, -firstRow)),
      problemFor: (chunk) => ({
        emit(draft) {
          const grids = chunk.inputs.map((layout) => draft.grid(layout));
          emitAverage({ ...welch, frames: length, average: 'mean' }, grids, draft.grid(chunk.output), draft);
        },
      }),
    });
  };
  addRows(0, Math.floor(frames / run), run);
  if (frames % run > 0) addRows(Math.floor(frames / run), 1, frames % run);
  const result = swapped(inDigits(output, time, 1), time);
  if (average === 'mean') passes.reduce('the sum of the periodograms', emitSum, rows, result, time);
  else passes.combine('the median of the periodograms', emitMedian, rows, result, time);
}
