import { FFTError } from '@omnifft/core';
import { allocating, HOST_ARRAYS } from '@omnifft/core/internal';
import type { NDArray, Storage } from './types.js';

/**
 * Allocations are capped because an operating system may grant a far larger array than it has memory for, and then kill
 * the process that fills it.
 */
export const MAX_ALLOCATION_BYTES = 2 ** 31;

export function storageOf(typedName: string | undefined): Storage {
  return typedName === 'Float32Array' || typedName === 'Uint32Array' ? typedName : 'Float64Array';
}

export function dtypeOf(storage: Storage, isComplex: boolean): NDArray['dtype'] {
  if (storage === 'Uint32Array') return 'uint32';
  if (storage === 'Float32Array') return isComplex ? 'complex64' : 'float32';
  return isComplex ? 'complex128' : 'float64';
}

export function bytesOf(storage: Storage, length: number): number {
  return length * HOST_ARRAYS[storage].BYTES_PER_ELEMENT;
}

/** Allocates an array of zeros, or throws `TOO_LARGE`. */
export function allocate(storage: Storage, length: number): NDArray['data'] {
  const bytes = bytesOf(storage, length);
  if (bytes > MAX_ALLOCATION_BYTES) {
    throw new FFTError('TOO_LARGE', `${storage}(${length}) takes ${bytes} bytes; the limit is ${MAX_ALLOCATION_BYTES}`);
  }
  return allocating(() => new HOST_ARRAYS[storage](length));
}
