import { Roots } from './roots.js';
import { multiplyElements, sumAndDifference, WIDTH, type WideArray, wideZeros } from './wide-array.js';

/**
 * The forward DFT of any power-of-two length. It caches the twiddles of the longest length so far, which serve all
 * shorter ones.
 */
export class RadixTwo {
  /** Element half + k is exp(−πi·k/half), so that each level reads its twiddles in order. */
  private twiddles: WideArray = wideZeros(1);

  transform(line: WideArray): void {
    const length = line.length / WIDTH;
    this.extendTwiddles(length);
    reverseBits(line, length);
    this.combine(line, 0, length);
  }

  private extendTwiddles(length: number): void {
    const known = this.twiddles;
    if (known.length >= WIDTH * length) return;
    this.twiddles = wideZeros(length);
    this.twiddles.set(known);
    for (let half = known.length / WIDTH; half < length; half *= 2) {
      const roots = new Roots(2 * half);
      for (let k = 0; k < half; k++) roots.write(this.twiddles, half + k, k);
    }
  }

  /** Depth first, so that all but the top levels run in cache. */
  private combine(line: WideArray, start: number, length: number): void {
    const half = length >> 1;
    if (half > 1) {
      this.combine(line, start, half);
      this.combine(line, start + half, half);
    }
    for (let k = 0; k < half; k++) {
      const odd = start + half + k;
      if (k > 0) multiplyElements(line, odd, line, odd, this.twiddles, half + k);
      sumAndDifference(line, start + k, odd);
    }
  }
}

function reverseBits(line: WideArray, length: number): void {
  for (let at = 1, reversed = 0; at < length; at++) {
    let bit = length >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
    if (reversed <= at) continue;
    for (let part = 0; part < WIDTH; part++) {
      const held = line[WIDTH * at + part];
      line[WIDTH * at + part] = line[WIDTH * reversed + part];
      line[WIDTH * reversed + part] = held;
    }
  }
}
