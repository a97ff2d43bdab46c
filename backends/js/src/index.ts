import type { Backend } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { device } from './device.js';

/** Runs anywhere, even where both eval and WebAssembly are forbidden. */
export const js: Backend = {
  name: 'js',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    operations: ['max', 'sqrt', 'log'],
    synchronous: true,
    maxArrayBytes: 2 ** 30,
  },
  // The cost model's defaults are this backend's figures.
  costs: () => ({}),
  open: () => device,
};
