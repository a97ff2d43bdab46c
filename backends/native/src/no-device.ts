import { FFTError } from '@omnifft/core';

/** Stands in for device.ts outside Node, so that a browser bundle meets no Node built-in. */
export function openDevice(): never {
  throw new FFTError('BACKEND_UNAVAILABLE', "the native backend runs only in Node; use 'wasm' here");
}
