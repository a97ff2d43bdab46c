import { FFTError } from '@omnifft/core';
import type { NDArray, Storage } from './types.js';

/** Systems grant far larger arrays than they can back, and then kill the process that fills one. */
export const MAX_ALLOCATION_BYTES = 2 ** 31;

export function storageOf(typedName: string | undefined): Storage {
  return typedName === 'Float32Array' || typedName === 'Uint32Array' ? typedName : 'Float64Array';
}

export function dtypeOf(storage: Storage, isComplex: boolean): NDArray['dtype'] {
  if (storage === 'Uint32Array') return 'uint32';
  if (storage === 'Float32Array') return isComplex ? 'complex64' : 'float32';
  return isComplex ? 'complex128' : 'float64';
}

export function scalarBytes(storage: Storage): number {
  return storage === 'Float64Array' ? 8 : 4;
}

/** A zeroed array, or `TOO_LARGE`. */
export function allocate(storage: Storage, length: number): NDArray['data'] {
  const bytes = length * scalarBytes(storage);
  if (bytes > MAX_ALLOCATION_BYTES) {
    throw new FFTError('TOO_LARGE', `${storage}(${length}) takes ${bytes} bytes; the limit is ${MAX_ALLOCATION_BYTES}`);
  }
  try {
    if (storage === 'Float64Array') return new Float64Array(length);
    return storage === 'Float32Array' ? new Float32Array(length) : new Uint32Array(length);
  } catch (cause) {
    throw new FFTError('TOO_LARGE', `there is no memory for ${storage}(${length}); try a smaller size`, { cause });
  }
}
