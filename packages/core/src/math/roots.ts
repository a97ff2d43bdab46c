import { modulo } from './integers.js';

// π/4 as a head of 24 bits, whose product with another 24-bit number is exact, and the rest.
const EIGHTH_TURN_HEAD = Math.fround(Math.PI / 4);
const EIGHTH_TURN_TAIL = Math.PI / 4 - EIGHTH_TURN_HEAD + 3.061616997868383e-17;

const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));
const SINE = Float64Array.from({ length: 8 }, (_, term) => 1 / factorial(3 + 2 * term));
const COSINE = Float64Array.from({ length: 8 }, (_, term) => 1 / factorial(4 + 2 * term));
const ROOT = new Float64Array(2);

/**
 * exp(−2πi·exponent/order) as [re, im], within an ulp. The angle is brought into the first octant in integers, so
 * that the error does not grow with the exponent and symmetric roots agree to the last bit. Plain series then stand in
 * for Math.sin and Math.cos, which differ between engines and could not take the angle's extra bits.
 */
export function unitRoot(order: number, exponent: number): [number, number] {
  writeRoot(order, exponent, ROOT, 0, 1);
  return [ROOT[0], ROOT[1]];
}

/** Writes the parts of `unitRoot(order, exponent)` to `target[at]` and `target[at + step]`, without allocating. */
export function writeRoot(order: number, exponent: number, target: Float64Array, at: number, step: number): void {
  const turned = exponent >= 0 && exponent < order ? exponent : modulo(exponent, order);
  const octant = Math.floor((8 * turned) / order);
  const past = 8 * turned - octant * order;
  const numerator = (octant & 1) === 0 ? past : order - past;

  // The angle is head + tail, where the head is short enough to square exactly.
  const share = Math.fround(numerator / order);
  const large = share * EIGHTH_TURN_HEAD;
  const head = Math.fround(large);
  const tail = large - head + (share * EIGHTH_TURN_TAIL + ((numerator - share * order) / order) * (Math.PI / 4));
  const squareTail = tail * (2 * head + tail);
  const square = head * head + squareTail;

  const rough = 1 - (head * head) / 2;
  const cos = rough + (1 - rough - (head * head) / 2 - squareTail / 2 + square * square * series(square, COSINE));
  const sin = numerator === order ? cos : head + (tail - (head + tail) * square * series(square, SINE));

  const swapped = ((octant + 1) & 2) !== 0;
  const re = swapped ? sin : cos;
  const im = swapped ? cos : sin;
  target[at] = octant >= 2 && octant < 6 ? 0 - re : re;
  target[at + step] = octant < 4 ? 0 - im : im;
}

/** c0 − c1·x + c2·x² − … */
function series(x: number, c: Float64Array): number {
  return c[0] - x * (c[1] - x * (c[2] - x * (c[3] - x * (c[4] - x * (c[5] - x * (c[6] - x * c[7]))))));
}
