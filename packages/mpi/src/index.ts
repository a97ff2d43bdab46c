export { type Estimate, estimate } from './plan/choose.js';
export { precompile } from './plan/precompile.js';
export type { Box, DistributedOptions, DistributedPlan, DistributedSpec } from './types.js';
export { init, type World } from './world.js';
