import type { Backend, Device } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { costsOn } from './costs.js';

/**
 * The number of cores that costs assume before the backend is opened. A high guess only makes 'auto' open it and learn
 * the real number, which is cheap because opening starts no worker.
 */
const ASSUMED_CORES = 16;

let device: Device | undefined;

/** Runs WebAssembly SIMD on a pool of workers over shared memory. */
export const threads: Backend = {
  name: 'threads',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    operations: ['max', 'sqrt', 'log'],
    synchronous: false,
    hasViews: true,
    // A plan needs up to about five arrays of this size, and WebAssembly's memory ends at 4 GiB.
    maxArrayBytes: 2 ** 29,
    // A block must give each thread several times the work that waking it costs.
    blockBytes: 2 ** 21,
  },
  costs: (arithmetic, settings) => costsOn(ASSUMED_CORES, false, arithmetic, settings),
  async open(): Promise<Device> {
    device ??= await (await import('./device.js')).openDevice();
    return device;
  },
};
