export type { Box } from './layout/box.js';
export { type Estimate, estimate } from './plan/choose.js';
export type { DistributedOptions, DistributedPlan, DistributedSpec } from './plan/types.js';
export { init, type World } from './world.js';
