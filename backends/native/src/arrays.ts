import { types } from 'node:util';
import { FFTError } from '@omnifft/core';
import { type DeviceArray, type HostArray, type HostArrayType, viewOf } from '@omnifft/core/backend';

export type Operand = HostArray | DeviceArray;

// A caller can override an array's `byteLength` and its like, and a false length would let C run past the array's end.
// These built-in getters always give the true values.
const TYPED_ARRAY = Object.getPrototypeOf(Float32Array.prototype);
const byteLengthOf = Object.getOwnPropertyDescriptor(TYPED_ARRAY, 'byteLength')?.get as (this: HostArray) => number;
const bufferOf = Object.getOwnPropertyDescriptor(TYPED_ARRAY, 'buffer')?.get as (this: HostArray) => ArrayBufferLike;
const byteOffsetOf = Object.getOwnPropertyDescriptor(TYPED_ARRAY, 'byteOffset')?.get as (this: HostArray) => number;

/** The operand's typed array. Throws unless that array has at least `bytes` bytes. */
export function checkedView(operand: Operand, bytes: number): HostArray {
  const view = viewOf(operand);
  const held = byteLengthOf.call(view);
  if (held >= bytes) return view;
  throw new FFTError(
    'INVALID_ARGUMENT',
    `an array must hold ${bytes} bytes until its run ends, and not be detached or shrunk; it holds ${held}`,
  );
}

/**
 * Fills `copy` from the start of a checked view. This runs none of the caller's code, which could shrink an array that
 * has already been checked.
 */
export function copyStart(view: HostArray, copy: HostArray): void {
  if (byteLengthOf.call(view) === copy.byteLength) copy.set(view);
  else {
    const ArrayType = copy.constructor as HostArrayType;
    copy.set(new ArrayType(bufferOf.call(view) as ArrayBuffer, byteOffsetOf.call(view), copy.length));
  }
}

/** Shared memory cannot be detached or shrunk, so another thread may use it while JavaScript runs. */
export function isShared(view: HostArray): boolean {
  return types.isSharedArrayBuffer(bufferOf.call(view));
}
