export type { Backend, Capabilities, HostArray, Strategy } from './contract.js';
export { FFTError, type FFTErrorCode } from './errors.js';
export { createPlan, createPlanSync } from './plan/create.js';
export type { Plan, PlanOptions, Progress, ResidentBuffer, Split } from './plan/types.js';
export type { FourierSpec, Norm, NttSpec, PlanSpec, Precision } from './problem/spec.js';
