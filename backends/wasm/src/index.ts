import type { Backend } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { open } from './device.js';

/** Generates a WebAssembly SIMD module for each plan. */
export const wasm: Backend = {
  name: 'wasm',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    operations: ['max', 'sqrt', 'log'],
    synchronous: true,
    // A plan needs up to about five arrays of this size, and WebAssembly's memory ends at 4 GiB.
    maxArrayBytes: 2 ** 29,
    // A block is copied in, transformed and copied out while it is in the nearest caches.
    blockBytes: 2 ** 16,
  },
  // `transfer` prices copying host arrays into WebAssembly's memory and out again.
  costs: ({ kind }) => ({ dispatch: 5e-9, flops: kind === 'f32' ? 45e9 : 22e9, transfer: 20e9 }),
  open,
};
