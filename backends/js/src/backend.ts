import type { Backend } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { device } from './device.js';

/** The same object as `js`. A bundle that knows it only by this name lacks the `extras`. */
export const basicJs: Backend = {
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
