// The scheduler that CPU backends with vectors share.
export type {
  Argument,
  Condition,
  Instruction,
  Kernel,
  KernelLoop,
  Machine,
  Place,
  Step,
  VectorProgram,
} from './program.js';
export { scheduleForVectors } from './schedule.js';
export { vectorTarget } from './target.js';
