import type { Backend, Device } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/internal';
import { costsOn } from './costs.js';

/** Opening starts no worker, so it is cheap to hope for many cores and then look. */
const CORES_HOPED_FOR = 16;

let device: Device | undefined;

/** Runs WebAssembly SIMD on a pool of workers over shared memory. */
export const threads: Backend = {
  name: 'threads',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    synchronous: false,
    hasViews: true,
    // A plan has room for about five such arrays in WebAssembly's 4 GiB.
    maxArrayBytes: 2 ** 29,
  },
  costs: (arithmetic, settings) => costsOn(CORES_HOPED_FOR, false, arithmetic, settings),
  async open(): Promise<Device> {
    device ??= await (await import('./device.js')).openDevice();
    return device;
  },
};
