import type { RadixTwo } from './radix-two.js';
import { Roots } from './roots.js';
import { conjugate, copyElement, multiplyElements, scale, WIDTH, type WideArray, wideZeros } from './wide-array.js';

/** The forward DFT of one length, as a convolution with a chirp (Bluestein). */
export class ChirpTransform {
  readonly length: number;
  private readonly radixTwo: RadixTwo;
  private readonly chirp: WideArray;
  private readonly kernel: WideArray;
  private readonly work: WideArray;

  constructor(length: number, radixTwo: RadixTwo) {
    let padded = 1;
    while (padded < 2 * length - 1) padded *= 2;
    this.length = length;
    this.radixTwo = radixTwo;
    this.chirp = wideZeros(length);
    this.kernel = wideZeros(padded);
    this.work = wideZeros(padded);

    const roots = new Roots(2 * length);
    // k² mod 2·length advances by odd numbers, so it is exact at any length.
    for (let k = 0, square = 0; k < length; square = (square + 2 * k + 1) % (2 * length), k++) {
      roots.write(this.chirp, k, square);
      copyElement(this.kernel, k, this.chirp, k);
      copyElement(this.kernel, (padded - k) % padded, this.chirp, k);
    }
    conjugate(this.kernel);
    radixTwo.transform(this.kernel);
    scale(this.kernel, [1 / padded, 0]);
  }

  transform(line: WideArray): void {
    const { length, chirp, kernel, work } = this;
    const padded = work.length / WIDTH;
    work.fill(0, WIDTH * length);
    for (let k = 0; k < length; k++) multiplyElements(work, k, line, k, chirp, k);
    this.radixTwo.transform(work);
    for (let k = 0; k < padded; k++) multiplyElements(work, k, work, k, kernel, k);
    // A second forward transform is the inverse, read backwards.
    this.radixTwo.transform(work);
    for (let k = 0; k < length; k++) multiplyElements(line, k, work, (padded - k) % padded, chirp, k);
  }
}
