import type { Backend, Device } from '@omnifft/core/backend';

let device: Device | undefined;

/** Runs WebAssembly SIMD on a pool of workers over shared memory. */
export const threads: Backend = {
  name: 'threads',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: ['stockham', 'fused', 'six-step'],
    synchronous: false,
    // A plan has room for about five such arrays in WebAssembly's 4 GiB.
    maxArrayBytes: 2 ** 29,
  },
  async open(): Promise<Device> {
    device ??= (await import('./device.js')).openDevice();
    return device;
  },
};
