// Transforms of one line as a convolution whose plan depends only on a padded length, so that a new length plans nothing.

import { mul, within } from '../ir/expressions.js';
import { writeChirp } from '../math/chirp.js';
import { type Arithmetic, type HostArray, hostArrayType } from '../math/ring.js';
import type { Draft } from '../planner/draft.js';
import type { Recipe } from '../planner/recipes/recipe.js';
import type { Sink, Source } from '../planner/recipes/rule.js';
import { ONE_LINE } from '../planner/recipes/rule.js';
import { emitFiltering } from '../planner/rules/convolution.js';
import { guardedWrites, padded } from '../planner/rules/views.js';
import { type ArrayLayout, packedLayout, scalarsOf } from '../problem/layout.js';
import type { Problem } from './family.js';

/** The input or the output of a `ChirpSum`. */
export interface ChirpSide {
  readonly length: number;
  /** 'half' is half of a Hermitian spectrum. Its bins at zero and at half the period are real. */
  readonly form: 'real' | 'complex' | 'half';
  /** The position of the first element: 0, ½ or 1. */
  readonly first: number;
  /** The factor for an element whose position is zero or half the period. */
  readonly endWeight: number;
}

/**
 * For each line, output k is the sum over j of factor · x[j] · W(period)^(direction·s·t), where s and t are the positions
 * of j and k. A real output is the real part of that. Every DFT, DCT and DST of one axis is such a sum.
 */
export interface ChirpSum {
  readonly period: number;
  readonly direction: 1 | -1;
  readonly factor: readonly [number, number];
  readonly input: ChirpSide;
  readonly output: ChirpSide;
  /** The half spectrum that the sum gives is to be followed by the rest of the spectrum. */
  readonly isMirrored?: boolean;
}

/** A problem's program. Its operands are the inputs and then the output. */
interface Runnable {
  run(operands: readonly HostArray[]): void;
}

/**
 * The length of a sum's convolution, and how many inputs that has room for. The rest of its length is room for outputs.
 * It is 3 or 4 times a power of two, so that a dozen lengths serve thousands.
 */
export function chirpRoom({ input, output }: ChirpSum): [length: number, inputs: number] {
  const share = input.form === 'half' ? 1 / 3 : output.form === 'half' ? 2 / 3 : 1 / 2;
  for (let length = 32; ; length = length % 3 === 0 ? (length / 3) * 4 : length * 1.5) {
    const inputs = 4 * Math.round((share * length) / 4);
    if (inputs >= input.length && length - inputs >= output.length) return [length, inputs];
  }
}

/**
 * Computes the sums that have the forms and the `chirpRoom` of a given one, by Bluestein's identity
 * s·t = (s² + t² − (t − s)²)/2. The chirps are inputs of its problem, and so they can change without a new plan.
 */
export class ChirpConvolution {
  /** Takes the kernel to its spectrum. */
  readonly kernelProblem: Problem;
  /** Its inputs are a line, the chirp before the convolution, the kernel's spectrum, and the chirp after it. */
  readonly problem: Problem;
  private readonly operands: readonly HostArray[];
  private readonly chirp: Float64Array;
  /** The sum whose chirps are in the operands. */
  private loaded?: ChirpSum;

  constructor(like: ChirpSum, arithmetic: Arithmetic) {
    const [length, inputs] = chirpRoom(like);
    const outputs = length - inputs;
    const elementOf = ({ form }: ChirpSide): ArrayLayout['element'] => (form === 'real' ? 'scalar' : 'interleaved');
    const [line, result] = [
      packedLayout([inputs], elementOf(like.input)),
      packedLayout([outputs], elementOf(like.output)),
    ];
    const complex = (size: number, name: string): ArrayLayout => packedLayout([size], 'interleaved', name);
    const [before, spectrum, after] = [
      complex(inputs, 'before'),
      complex(length, 'spectrum'),
      complex(outputs, 'after'),
    ];
    const kernel = complex(length, 'kernel');
    const source =
      (draft: Draft, layout: ArrayLayout): Source =>
      (at) =>
        draft.grid(layout).read([at]);
    const sink =
      (draft: Draft, layout: ArrayLayout): Sink =>
      (at, value) =>
        draft.grid(layout).write([at], value);
    const recipeIn = (draft: Draft): Recipe => draft.chooser.transform(draft.sweep(spectrum, 0), length, false);
    const job = { real: false, direction: 1, lines: ONE_LINE } as const;

    this.kernelProblem = {
      arithmetic,
      summary: `spectrum of a chirp of ${length}`,
      inputs: [kernel],
      outputs: [spectrum],
      emit: (draft) =>
        draft.builder.emit(recipeIn(draft), { ...job, source: source(draft, kernel), sink: sink(draft, spectrum) }),
    };
    this.problem = {
      arithmetic,
      summary: `convolution with a chirp of ${length}`,
      inputs: [line, before, spectrum, after],
      outputs: [result],
      emit(draft) {
        const chirped: Source = (at) => mul(source(draft, line)(at), source(draft, before)(at));
        const write: Sink = (at, value) =>
          guardedWrites(
            sink(draft, result)(at, mul(value, padded(source(draft, after), outputs)(at))),
            within(at, 0, outputs),
          );
        const filtering = { ...job, source: padded(chirped, inputs), response: source(draft, spectrum), sink: write };
        emitFiltering(recipeIn(draft), filtering, draft.builder);
      },
    };
    const ArrayType = hostArrayType(arithmetic);
    this.operands = [line, before, spectrum, after, result].map((layout) => new ArrayType(scalarsOf(layout)));
    this.chirp = new Float64Array(4 * Math.max(inputs, outputs) + 6);
  }

  /** Computes a sum for each line of `from`, given the programs of the two problems. */
  run(sum: ChirpSum, from: HostArray, to: HostArray, ofKernel: Runnable, ofLine: Runnable): void {
    const { operands } = this;
    if (this.loaded !== sum) this.load(sum, ofKernel);
    const [line, result] = [operands[0], operands[4]];
    const [inputs, outputs] = [scalarsIn(sum.input), scalarsIn(sum.output)];
    for (let start = 0, at = 0; start < from.length; start += inputs, at += sum.isMirrored ? 2 * sum.period : outputs) {
      line.set(from.subarray(start, start + inputs));
      makeEndsReal(line, sum.input, sum.period);
      ofLine.run(operands);
      makeEndsReal(result, sum.output, sum.period);
      to.set(result.subarray(0, outputs), at);
      if (sum.isMirrored) mirrorBins(to.subarray(at, at + 2 * sum.period), outputs);
    }
  }

  private load(sum: ChirpSum, ofKernel: Runnable): void {
    const { period, direction, factor, input, output } = sum;
    const [line, before, spectrum, after] = this.operands;
    this.loaded = undefined;
    for (const array of [line, before, spectrum]) array.fill(0);
    // The chirp is tabulated at every half position if either side has such positions. A step counts scalars.
    const fineness = input.first === 0.5 || output.first === 0.5 ? 2 : 1;
    const step = 2 * fineness;
    const values = this.chirp.subarray(0, step * (Math.max(input.length, output.length) + 1) + 2);
    const chirp = writeChirp(values, 2 * period * fineness ** 2, direction);
    const length = spectrum.length / 2;

    copyChirp(before, 0, input.length, chirp, step * input.first, step, 1, 0, 1);
    weighEnds(before, input, period);
    copyChirp(after, 0, output.length, chirp, step * output.first, step, factor[0] / length, factor[1] / length, 1);
    weighEnds(after, output, period);
    const [shift, earlier] = [output.first - input.first, input.length - 1];
    copyChirp(spectrum, 0, output.length, chirp, step * shift, step, 1, 0, -1);
    copyChirp(spectrum, length - earlier, earlier, chirp, step * (shift - earlier), step, 1, 0, -1);
    ofKernel.run([spectrum, spectrum]);
    this.loaded = sum;
  }
}

function scalarsIn({ length, form }: ChirpSide): number {
  return form === 'real' ? length : 2 * length;
}

/** Writes `count` values of the chirp from element `first`, each times re + i·im, and conjugated if `sign` is −1. */
function copyChirp(
  to: HostArray,
  first: number,
  count: number,
  chirp: Float64Array,
  start: number,
  step: number,
  re: number,
  im: number,
  sign: number,
): void {
  for (let at = 2 * first, position = start | 0, end = 2 * (first + count); at < end; at += 2, position += step) {
    // The chirp is even.
    const from = Math.abs(position);
    to[at] = re * chirp[from] - im * chirp[from + 1];
    to[at + 1] = sign * (re * chirp[from + 1] + im * chirp[from]);
  }
}

/** The elements of a side whose position is zero or half the period. */
function endsOf({ length, first }: ChirpSide, period: number): number[] {
  return [0, length - 1].filter((at) => (2 * (at + first)) % period === 0);
}

function weighEnds(values: HostArray, side: ChirpSide, period: number): void {
  for (const at of endsOf(side, period)) {
    values[2 * at] *= side.endWeight;
    values[2 * at + 1] *= side.endWeight;
  }
}

function makeEndsReal(values: HostArray, side: ChirpSide, period: number): void {
  if (side.form === 'half') for (const at of endsOf(side, period)) values[2 * at + 1] = 0;
}

function mirrorBins(spectrum: HostArray, first: number): void {
  for (let at = first; at < spectrum.length; at += 2) {
    spectrum[at] = spectrum[spectrum.length - at];
    spectrum[at + 1] = -spectrum[spectrum.length - at + 1];
  }
}
