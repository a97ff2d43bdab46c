import { writeRoot } from './roots.js';

/**
 * Fills an array with W(order)^(direction·j²) from j = 0, interleaved. The order must be even, and no less than the number
 * of values. Each value is a product of roots from two tables of about √order entries, which takes a fraction of the time
 * of `unitRoot`. The finer table holds W^e − 1, which is small, so the product adds only one rounding to the coarser root.
 */
export function writeChirp(values: Float64Array, order: number, direction: 1 | -1): Float64Array {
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
  const computed = Math.min(values.length, 2 * (order >> 2) + 2);
  multiplyRoots(values, computed, order, coarse, fine, bits);
  // (order/2 − j)² differs from j² by (order/2)², which is half a turn if order/2 is odd, and otherwise none.
  mirror(values, computed, order, 1 - (order & 2));
  return values;
}

// The loops are functions of their own, since an engine optimises a small function sooner.

function multiplyRoots(
  values: Float64Array,
  end: number,
  order: number,
  coarse: Float64Array,
  fine: Float64Array,
  bits: number,
): void {
  const mask = (1 << bits) - 1;
  for (let at = 0, square = 0; at < end; at += 2) {
    const high = 2 * (square >> bits);
    const low = 2 * (square & mask);
    values[at] = coarse[high] + (coarse[high] * fine[low] - coarse[high + 1] * fine[low + 1]);
    values[at + 1] = coarse[high + 1] + (coarse[high] * fine[low + 1] + coarse[high + 1] * fine[low]);
    square += at + 1;
    if (square >= order) square -= order;
  }
}

function mirror(values: Float64Array, first: number, order: number, sign: number): void {
  for (let at = first; at < values.length; at += 2) {
    const from = Math.abs(order - at);
    values[at] = sign * values[from];
    values[at + 1] = sign * values[from + 1];
  }
}
