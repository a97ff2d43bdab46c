import { writeRoot } from './roots.js';

/**
 * W(2·length)^(direction·j²) for j from 0 to length − 1, interleaved. Each value is a product of roots from two tables
 * of about √length entries, which takes a fraction of the time of `unitRoot`. The finer table holds W^e − 1, which is
 * small, so the product adds only one rounding to the coarser root.
 */
export function chirpOf(length: number, direction: 1 | -1): Float64Array {
  const order = 2 * length;
  const bits = Math.ceil(Math.log2(order) / 2) - 1;
  const [coarse, fine] = [new Float64Array(2 * ((order >> bits) + 1)), new Float64Array(2 << bits)];
  for (let at = 0; at < coarse.length; at += 2) writeRoot(order, direction * ((at >> 1) << bits), coarse, at, 1);
  for (let at = 0; at < fine.length; at += 2) {
    // From the half angle, cos θ − 1 = −2·sin²(θ/2) has no cancellation.
    writeRoot(2 * order, direction * (at >> 1), fine, at, 1);
    const sin = fine[at + 1];
    fine[at + 1] = 2 * sin * fine[at];
    fine[at] = -2 * sin * sin;
  }
  const values = new Float64Array(2 * length);
  fillChirp(values, coarse, fine, bits);
  return values;
}

function fillChirp(values: Float64Array, coarse: Float64Array, fine: Float64Array, bits: number): void {
  const order = values.length;
  const mask = (1 << bits) - 1;
  // (length − j)² differs from j² by length², which is half a turn for an odd length and none for an even one.
  const sign = 1 - (order & 2);
  for (let at = 0, square = 0; 2 * at <= order; at += 2) {
    const high = 2 * (square >> bits);
    const low = 2 * (square & mask);
    const re = coarse[high] + (coarse[high] * fine[low] - coarse[high + 1] * fine[low + 1]);
    const im = coarse[high + 1] + (coarse[high] * fine[low + 1] + coarse[high + 1] * fine[low]);
    values[at] = re;
    values[at + 1] = im;
    if (at > 0) {
      values[order - at] = sign * re;
      values[order - at + 1] = sign * im;
    }
    square += at + 1;
    if (square >= order) square -= order;
  }
}
