import { seededRandom } from '../random.js';
import { outputLength, type Precision, product, type Samples, spectrumShape, type Workload } from '../workload.js';
import { directBin, rootsOfUnity } from './direct-sum.js';
import { INPUT_SEED, noiseFor } from './input.js';

/**
 * The largest relative error that passes the check. It is loose enough for a peer with imprecise twiddles, and tight
 * enough to catch f32 arithmetic offered as f64.
 */
export const TOLERANCE: Readonly<Record<Precision, number>> = {
  f32: 1e-5,
  f64: 1e-9,
  f16: 1e-2,
  f16x2: 1e-5,
  f32x2: 1e-9,
  modular: 0,
};

const RANDOM_BINS = 10;
const RANDOM_POINTS = 4;

type Index = readonly number[];

/**
 * Makes a workload's input, and checks a spectrum of it without using any FFT. A few bins are summed directly from the
 * input, which tests that every input point was used. A few input points are summed back from the spectrum, which tests
 * every bin.
 */
export class Reference {
  readonly input: Samples;
  private readonly complexInput: Float64Array;
  private readonly roots: readonly Float64Array[];
  private readonly bins: readonly { index: Index; expected: Float64Array }[];
  private readonly points: readonly Index[];
  private readonly inputRms: number;

  constructor(readonly workload: Workload) {
    const random = seededRandom(INPUT_SEED);
    const randomIndices = (count: number, shape: readonly number[]): Index[] =>
      Array.from({ length: count }, () => shape.map((length) => Math.floor(random() * length)));

    const { kind, shape, batch } = workload;
    this.input = noiseFor(workload, random);
    this.complexInput = new Float64Array(2 * batch * product(shape));
    let energy = 0;
    for (let i = 0; i < this.input.length; i++) {
      this.complexInput[kind === 'fft' ? i : 2 * i] = this.input[i];
      energy += this.input[i] ** 2;
    }
    this.inputRms = Math.sqrt(energy / (batch * product(shape)));
    this.roots = shape.map(rootsOfUnity);
    this.points = randomIndices(RANDOM_POINTS, shape);

    // Real transforms treat the first and last bins specially, so those are always among the ones summed.
    const binShape = spectrumShape(workload);
    const ends = [binShape.map(() => 0), binShape.map((length) => length - 1)];
    this.bins = [...ends, ...randomIndices(RANDOM_BINS, binShape)].map((index) => ({
      index,
      expected: directBin(this.complexInput, shape, this.roots, index),
    }));
  }

  /** An estimate of the relative L2 error. It is NaN if the spectrum contains a NaN or has the wrong length. */
  errorOf(spectrum: ArrayLike<number>): number {
    if (spectrum.length !== outputLength(this.workload)) return Number.NaN;
    return Math.max(this.forwardError(spectrum), this.inverseError(spectrum));
  }

  private forwardError(spectrum: ArrayLike<number>): number {
    const binShape = spectrumShape(this.workload);
    const differences = this.bins.flatMap(({ index, expected }) =>
      Array.from(gather(spectrum, binShape, index), (value, i) => value - expected[i]),
    );
    return complexRms(differences) / (this.inputRms * Math.sqrt(product(this.workload.shape)));
  }

  private inverseError(spectrum: ArrayLike<number>): number {
    const { kind, shape } = this.workload;
    const binShape = spectrumShape(this.workload);
    const weighted = new Float64Array(spectrum);
    if (kind === 'rfft') doubleMirroredBins(weighted, shape[shape.length - 1]);
    const differences = this.points.flatMap((point) => {
      const negated = point.map((position, axis) => (shape[axis] - position) % shape[axis]);
      const sums = directBin(weighted, binShape, this.roots, negated);
      // The missing half of a real spectrum would cancel the imaginary parts.
      return Array.from(gather(this.complexInput, shape, point), (value, i) =>
        kind === 'rfft' && i % 2 === 1 ? 0 : sums[i] / product(shape) - value,
      );
    });
    return complexRms(differences) / this.inputRms;
  }
}

/** The complex value at `index` in every array of a batch. */
function gather(data: ArrayLike<number>, shape: readonly number[], index: Index): Float64Array {
  const size = product(shape);
  const offset = index.reduce((flat, position, axis) => flat * shape[axis] + position, 0);
  return new Float64Array(data.length / size).map((_, i) => data[2 * ((i >> 1) * size + offset) + (i & 1)]);
}

/** Doubles each bin of a half spectrum whose conjugate is not stored, so that an inverse sum accounts for both. */
function doubleMirroredBins(spectrum: Float64Array, realLength: number): void {
  for (let row = 0; row < spectrum.length; row += 2 * (Math.floor(realLength / 2) + 1)) {
    for (let bin = 1; 2 * bin < realLength; bin++) {
      spectrum[row + 2 * bin] *= 2;
      spectrum[row + 2 * bin + 1] *= 2;
    }
  }
}

function complexRms(scalars: readonly number[]): number {
  return Math.sqrt(scalars.reduce((sum, value) => sum + value * value, 0) / (scalars.length / 2));
}
