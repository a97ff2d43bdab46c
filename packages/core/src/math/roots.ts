import { modulo } from './integers.js';

// π/4 as a head of 24 bits, whose product with another 24-bit number is exact, and the rest.
const EIGHTH_TURN_HEAD = Math.fround(Math.PI / 4);
const EIGHTH_TURN_TAIL = Math.PI / 4 - EIGHTH_TURN_HEAD + 3.061616997868383e-17;

/**
 * exp(−2πi·exponent/order) as [re, im], within an ulp. The angle is brought into the first octant in integers, so
 * that the error does not grow with the exponent and symmetric roots agree to the last bit.
 */
export function unitRoot(order: number, exponent: number): [number, number] {
  const eighths = 8 * modulo(exponent, order);
  const octant = Math.floor(eighths / order);
  const past = eighths - octant * order;
  const numerator = octant % 2 === 0 ? past : order - past;

  // The angle is carried as a sum of two doubles: rounding it to one would cost more than sin and cos do.
  const head = Math.fround(numerator / order);
  const tail = (numerator - head * order) / order;
  const large = head * EIGHTH_TURN_HEAD;
  const small = head * EIGHTH_TURN_TAIL + tail * (Math.PI / 4);
  const angle = large + small;
  const residue = small - (angle - large);
  const roughCos = Math.cos(angle);
  const roughSin = Math.sin(angle);
  const cos = numerator === order ? Math.SQRT1_2 : roughCos - residue * roughSin;
  const sin = numerator === order ? Math.SQRT1_2 : roughSin + residue * roughCos;

  const swapped = ((octant + 1) & 2) !== 0;
  const re = swapped ? sin : cos;
  const im = swapped ? cos : sin;
  return [octant >= 2 && octant < 6 ? 0 - re : re, octant < 4 ? 0 - im : im];
}
