export type { Backend, Capabilities, Strategy } from './contract/backend.js';
export { createPlan, createPlanSync } from './create-plan.js';
export type { HostArray, Precision } from './math/ring.js';
export type { Norm } from './problem/fields.js';
export type { PlanSpec } from './runtime/kinds.js';
export type { Plan, PlanOptions, ResidentBuffer } from './runtime/plan-types.js';
export { exportWisdom, importWisdom, type WisdomReport } from './runtime/wisdom/format.js';
export { forgetWisdom } from './runtime/wisdom/store.js';
export { FFTError, type FFTErrorCode } from './support/errors.js';
export type { Progress } from './support/progress.js';
export type {
  ChannelizeSpec,
  ConvolutionSpec,
  FourierSpec,
  HankelSpec,
  HilbertSpec,
  NttSpec,
  PoissonSpec,
  PolymulSpec,
  ResampleSpec,
  ShortTimeSpec,
  Split,
  TrigSpec,
} from './transforms/index.js';
