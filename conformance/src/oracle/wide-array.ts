import { type DoubleDouble, productError, sumError } from './double-double.js';

/**
 * Complex double-double values, four doubles each: re high, re low, im high, im low.
 * The operations take arrays and element numbers, so that no inner loop allocates. Operands may alias.
 */
export type WideArray = Float64Array;

/** The doubles in one element of a `WideArray`. */
export const WIDTH = 4;

export function wideZeros(count: number): WideArray {
  return new Float64Array(WIDTH * count);
}

export function widen(interleaved: Float64Array): WideArray {
  const wide = new Float64Array(2 * interleaved.length);
  for (let scalar = 0; scalar < interleaved.length; scalar++) wide[2 * scalar] = interleaved[scalar];
  return wide;
}

export function copyElement(target: WideArray, to: number, source: WideArray, from: number): void {
  for (let part = 0; part < WIDTH; part++) target[WIDTH * to + part] = source[WIDTH * from + part];
}

export function conjugateElement(values: WideArray, at: number): void {
  values[WIDTH * at + 2] *= -1;
  values[WIDTH * at + 3] *= -1;
}

export function conjugate(values: WideArray): void {
  for (let at = 0; at < values.length / WIDTH; at++) conjugateElement(values, at);
}

/** target[to] = a[i]·b[j]. */
export function multiplyElements(
  target: WideArray,
  to: number,
  a: WideArray,
  i: number,
  b: WideArray,
  j: number,
): void {
  const aRe = a[WIDTH * i];
  const aReLow = a[WIDTH * i + 1];
  const aIm = a[WIDTH * i + 2];
  const aImLow = a[WIDTH * i + 3];
  // The loop computes re = aRe·bRe − aIm·bIm and then im = aRe·bIm + aIm·bRe. Both have the form aRe·first +
  // aIm·second, with the pair (first, second) multiplied by i between the two iterations.
  let first = b[WIDTH * j];
  let firstLow = b[WIDTH * j + 1];
  let second = -b[WIDTH * j + 2];
  let secondLow = -b[WIDTH * j + 3];
  for (let at = WIDTH * to; at < WIDTH * (to + 1); at += 2) {
    const left = aRe * first;
    const right = aIm * second;
    const high = left + right;
    const rounding = productError(aRe, first, left) + productError(aIm, second, right) + sumError(left, right, high);
    const low = rounding + (aRe * firstLow + aReLow * first) + (aIm * secondLow + aImLow * second);
    target[at] = high + low;
    target[at + 1] = low - (target[at] - high);

    const rotated = -second;
    const rotatedLow = -secondLow;
    second = first;
    secondLow = firstLow;
    first = rotated;
    firstLow = rotatedLow;
  }
}

const PRODUCT = wideZeros(1);

/** target[to] += a[i]·b[j]. */
export function addProduct(target: WideArray, to: number, a: WideArray, i: number, b: WideArray, j: number): void {
  multiplyElements(PRODUCT, 0, a, i, b, j);
  for (let part = 0, at = WIDTH * to; part < WIDTH; part += 2, at += 2) {
    const sum = target[at] + PRODUCT[part];
    const low = sumError(target[at], PRODUCT[part], sum) + target[at + 1] + PRODUCT[part + 1];
    target[at] = sum + low;
    target[at + 1] = low - (target[at] - sum);
  }
}

/** Replaces two elements by their sum and their difference. */
export function sumAndDifference(values: WideArray, i: number, j: number): void {
  for (let part = 0; part < WIDTH; part += 2) {
    const upper = WIDTH * i + part;
    const lower = WIDTH * j + part;
    const a = values[upper];
    const b = values[lower];
    const sum = a + b;
    const difference = a - b;
    const sumLow = sumError(a, b, sum) + (values[upper + 1] + values[lower + 1]);
    const differenceLow = sumError(a, -b, difference) + (values[upper + 1] - values[lower + 1]);
    values[upper] = sum + sumLow;
    values[upper + 1] = sumLow - (values[upper] - sum);
    values[lower] = difference + differenceLow;
    values[lower + 1] = differenceLow - (values[lower] - difference);
  }
}

export function scale(values: WideArray, [high, low]: DoubleDouble): void {
  const factor = Float64Array.of(high, low, 0, 0);
  for (let at = 0; at < values.length / WIDTH; at++) multiplyElements(values, at, values, at, factor, 0);
}
