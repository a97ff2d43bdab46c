// Each function has a loop of its own. One loop with a callback would be several times slower once two of them were used.

import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';

type Values = NDArray['data'];

/** The magnitude of −100 dB. */
const QUIETEST = 1e-5;

/**
 * The absolute value of each element.
 *
 * @param x Real or complex values.
 * @example magnitude(complex([3, 4])) // 5
 */
export function magnitude(x: ArrayInput): NDArray {
  return realFrom(x, (to, from, isComplex) => {
    for (let at = 0; at < to.length; at++) to[at] = magnitudeAt(from, at, isComplex);
  });
}

/**
 * The square of each element's absolute value.
 *
 * @param x Real or complex values.
 * @example power(complex([3, 4])) // 25
 */
export function power(x: ArrayInput): NDArray {
  return realFrom(x, (to, from, isComplex) => {
    for (let at = 0; at < to.length; at++)
      to[at] = isComplex ? from[2 * at] ** 2 + from[2 * at + 1] ** 2 : from[at] ** 2;
  });
}

/**
 * The angle of each element in radians, from −π to π, as `numpy.angle`.
 *
 * @param x Real or complex values.
 * @example phase(complex([0, 1])) // π/2
 */
export function phase(x: ArrayInput): NDArray {
  return realFrom(x, (to, from, isComplex) => {
    for (let at = 0; at < to.length; at++) {
      to[at] = isComplex ? Math.atan2(from[2 * at + 1], from[2 * at]) : Math.atan2(0, from[at]);
    }
  });
}

/**
 * 10·log₁₀ of each element's power, floored at −100.
 *
 * @param x Amplitudes, real or complex, such as a spectrum or its `magnitude`. They are not powers already.
 * @example decibels([10, 1, 0]) // 20, 0, −100
 */
export function decibels(x: ArrayInput): NDArray {
  return realFrom(x, (to, from, isComplex) => {
    for (let at = 0; at < to.length; at++)
      to[at] = 20 * Math.log10(Math.max(magnitudeAt(from, at, isComplex), QUIETEST));
  });
}

function magnitudeAt(values: Values, at: number, isComplex: boolean): number {
  if (!isComplex) return Math.abs(values[at]);
  const re = values[2 * at];
  const im = values[2 * at + 1];
  const square = re * re + im * im;
  // Math.hypot is slow, so it gets only the values whose squares overflow or underflow.
  return (square > 1e-290 && square < Infinity) || (re === 0 && im === 0) ? Math.sqrt(square) : Math.hypot(re, im);
}

/** A real array with the shape and precision of `x`, whose values `fill` computes. */
function realFrom(x: unknown, fill: (to: Values, from: Values, isComplex: boolean) => void): NDArray {
  const source = readSource('x', x);
  const { shape, isComplex } = source;
  const storage = source.storage === 'Float32Array' ? 'Float32Array' : 'Float64Array';
  const values = pack(source, { shape, storage, isComplex });
  const data = allocate(storage, values.length / (isComplex ? 2 : 1));
  fill(data, values, isComplex);
  return { data, shape, dtype: dtypeOf(storage, false) };
}
