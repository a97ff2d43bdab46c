import { FFTError } from '@omnifft/core';

export type Precision = 'f32' | 'f64';
/** A rank's flat array, with complex values interleaved. */
export type Values = Float32Array | Float64Array;

export function newValues(precision: Precision, length: number): Values {
  try {
    return new (precision === 'f64' ? Float64Array : Float32Array)(length);
  } catch (cause) {
    throw new FFTError('TOO_LARGE', `could not allocate ${length} values on one rank; use more ranks`, { cause });
  }
}
