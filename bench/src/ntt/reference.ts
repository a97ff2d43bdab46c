import { seededRandom } from '../random.js';
import { product, type Workload } from '../workload.js';
import { MODULUS, multiply, rootsOf } from './field.js';

const SAMPLES = 4;

/**
 * Makes an NTT's input, and checks a spectrum of it exactly, without using any FFT. In every row, a few bins are summed
 * from the input, and a few input points are summed back from all the bins.
 */
export class NttReference {
  readonly input: Uint32Array;
  private readonly roots: Int32Array;
  private readonly positions: readonly number[];

  constructor(readonly workload: Workload) {
    const random = seededRandom(0x2545f491);
    const length = product(workload.shape);
    this.input = new Uint32Array(workload.batch * length).map(() => Math.floor(random() * MODULUS));
    this.roots = rootsOf(length);
    this.positions = Array.from({ length: SAMPLES }, () => Math.floor(random() * length));
  }

  /** 0 if the spectrum is right, and otherwise 1. */
  errorOf(spectrum: ArrayLike<number>): number {
    const { input, positions } = this;
    const { length } = this.roots;
    const bins = Float64Array.from(spectrum);
    if (bins.length !== input.length || !bins.every((bin) => bin >= 0 && bin < MODULUS)) return 1;
    for (let row = 0; row < input.length; row += length) {
      const holds = (at: number): boolean =>
        this.sum(input, row, at) === bins[row + at] &&
        this.sum(bins, row, length - at) === multiply(input[row + at], length);
      if (!positions.every(holds)) return 1;
    }
    return 0;
  }

  private sum(values: ArrayLike<number>, row: number, frequency: number): number {
    const { roots } = this;
    return roots.reduce(
      (total, _, at) => (total + multiply(values[row + at], roots[(at * frequency) % roots.length])) % MODULUS,
      0,
    );
  }
}
