import type { Backend, Device } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { costsAt } from './costs.js';

let device: Device | undefined;

async function load(): Promise<Device> {
  device = await (await import('#device')).openDevice();
  return device;
}

/** Compiles C at the host's vector width for each plan. Needs Node, koffi and a C compiler. */
export const native: Backend = {
  name: 'native',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    operations: ['max', 'sqrt', 'log'],
    synchronous: true,
    // Loads through an index table use signed 32-bit byte offsets.
    maxArrayBytes: 2 ** 31,
    // A block must take several times as long as a call through koffi, and yet stay in the cache.
    blockBytes: 2 ** 18,
  },
  // Until the backend is open, costs assume the widest vectors. `startup` is the time to load koffi and to ask the
  // compiler about the host.
  costs: (arithmetic) => ({ ...costsAt(64, arithmetic), startup: 0.15 }),
  open: () => device ?? load(),
};
