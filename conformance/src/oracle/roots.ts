import { add, type DoubleDouble, divide, multiply, negate } from './double-double.js';
import { multiplyElements, WIDTH, type WideArray, wideZeros } from './wide-array.js';

const HALF_PI: DoubleDouble = [Math.PI / 2, 6.123233995736766e-17];

/** The series is cut at this degree because (π/4)^30 / 30! is below 2⁻¹¹⁷, past the precision of a double-double. */
const TAYLOR_DEGREE = 30;

function cosineAndSine(angle: DoubleDouble): [DoubleDouble, DoubleDouble] {
  const minusSquare = negate(multiply(angle, angle));
  let cosine: DoubleDouble = [1, 0];
  let sineOverAngle: DoubleDouble = [1, 0];
  for (let degree = TAYLOR_DEGREE; degree > 0; degree -= 2) {
    cosine = add([1, 0], divide(multiply(cosine, minusSquare), degree * (degree - 1)));
    sineOverAngle = add([1, 0], divide(multiply(sineOverAngle, minusSquare), degree * (degree + 1)));
  }
  return [cosine, multiply(sineOverAngle, angle)];
}

/**
 * exp(−2πi·exponent/order). Multiples of π/2 are removed exactly, in integers, so the series gets an angle of at most
 * π/4.
 */
function root(exponent: number, order: number): number[] {
  const quarters = Math.round((4 * exponent) / order);
  let [re, im] = cosineAndSine(divide(multiply(HALF_PI, [quarters * order - 4 * exponent, 0]), order));
  for (let turn = 0; turn < quarters; turn++) [re, im] = [im, negate(re)];
  return [...re, ...im];
}

/** The powers of exp(−2πi/order), each the product of two entries from tables of about √order. */
export class Roots {
  private readonly step: number;
  private readonly fine: WideArray;
  private readonly coarse: WideArray;

  constructor(order: number) {
    this.step = Math.ceil(Math.sqrt(order));
    this.fine = wideZeros(this.step);
    this.coarse = wideZeros(this.step);
    for (let entry = 0; entry < this.step; entry++) {
      this.fine.set(root(entry, order), WIDTH * entry);
      this.coarse.set(root(entry * this.step, order), WIDTH * entry);
    }
  }

  /** Writes the root's power `exponent`, which must be from 0 to order − 1, to element `at` of `target`. */
  write(target: WideArray, at: number, exponent: number): void {
    multiplyElements(target, at, this.coarse, Math.floor(exponent / this.step), this.fine, exponent % this.step);
  }
}
