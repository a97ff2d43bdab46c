import { directBin, rootsOfUnity } from '../check/direct-sum.js';
import { seededRandom } from '../random.js';
import type { Samples } from '../workload.js';
import type { LocalBox } from './contestant.js';

/**
 * An array that is a product of one line of noise for each axis. Its spectrum is the product of the lines' spectra,
 * which are summed directly, so each rank can check every bin that it holds with no FFT and no communication.
 */
export class Separable {
  private readonly lines: readonly Float64Array[];
  private readonly spectra: readonly Float64Array[];

  constructor(shape: readonly number[]) {
    const random = seededRandom(0x2545f491);
    this.lines = shape.map((length) => Float64Array.from({ length: 2 * length }, () => 2 * random() - 1));
    this.spectra = shape.map((length, axis) => {
      const roots = rootsOfUnity(length);
      const spectrum = new Float64Array(2 * length);
      for (let bin = 0; bin < length; bin++)
        spectrum.set(directBin(this.lines[axis], [length], [roots], [bin]), 2 * bin);
      return spectrum;
    });
  }

  fill(input: Samples, box: LocalBox): void {
    visitProducts(this.lines, box, (at, re, im) => {
      input[at] = re;
      input[at + 1] = im;
    });
  }

  /** The squared norms of the error and of the true spectrum, over the box. */
  energies(output: Samples, box: LocalBox): { error: number; exact: number } {
    const sums = { error: 0, exact: 0 };
    visitProducts(this.spectra, box, (at, re, im) => {
      sums.error += (output[at] - re) ** 2 + (output[at + 1] - im) ** 2;
      sums.exact += re * re + im * im;
    });
    return sums;
  }
}

function visitProducts(
  lines: readonly Float64Array[],
  { start, shape, strides }: LocalBox,
  visit: (at: number, re: number, im: number) => void,
): void {
  const walk = (axis: number, at: number, re: number, im: number): void => {
    for (let step = 0; step < shape[axis]; step++) {
      const [x, y] = [lines[axis][2 * (start[axis] + step)], lines[axis][2 * (start[axis] + step) + 1]];
      const position = at + 2 * step * strides[axis];
      if (axis === lines.length - 1) visit(position, re * x - im * y, re * y + im * x);
      else walk(axis + 1, position, re * x - im * y, re * y + im * x);
    }
  };
  walk(0, 0, 1, 0);
}
