import { FFTError } from '@omnifft/core';

export type Precision = 'f32' | 'f64';
/** A rank's flat array, with complex values interleaved. */
export type Values = Float32Array | Float64Array;

const CACHE_LINE_BYTES = 64;

export function newValues(precision: Precision, length: number): Values {
  try {
    return new (precision === 'f64' ? Float64Array : Float32Array)(length);
  } catch (cause) {
    throw new FFTError('TOO_LARGE', `could not allocate ${length} values on one rank; use more ranks`, { cause });
  }
}

/** Allocates an array that starts on a cache line, so that no vector that `native` loads or stores straddles two. */
export function alignedValues(precision: Precision, length: number, addressOf: (array: Values) => bigint): Values {
  const padded = newValues(precision, length + CACHE_LINE_BYTES / Float32Array.BYTES_PER_ELEMENT);
  const start = Number(BigInt.asUintN(Math.log2(CACHE_LINE_BYTES), -addressOf(padded))) / padded.BYTES_PER_ELEMENT;
  return padded.subarray(start, start + length);
}
