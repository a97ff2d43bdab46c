import type { Backend } from '@omnifft/core';
import { STRATEGIES } from '@omnifft/core/backend';
import { costsBeforeOpening } from './costs.js';

/** Runs plans as WGSL compute kernels, on its own `GPUDevice` or on the one in a plan's `device` option. */
export const webgpu: Backend = {
  name: 'webgpu',
  capabilities: {
    precisions: ['f32', 'f16', 'f16x2', 'f32x2', 'modular'],
    strategies: STRATEGIES,
    operations: ['max', 'sqrt', 'log'],
    synchronous: false,
    // This is only an upper bound. The device's own limit on a binding is checked when a plan is compiled.
    maxArrayBytes: 2 ** 31,
    takesDevice: true,
    // A bus moves about this much in the time that any readback takes.
    blockBytes: 2 ** 21,
  },
  costs: costsBeforeOpening,
  open: async (device) => (await import('./device.js')).openDevice(device),
};
