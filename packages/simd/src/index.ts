// The scheduler that CPU backends with vectors share.
export { stepsAtEnd } from './cursors.js';
export { divideAmongThreads, type ParallelProgram, type Phase, type Routine } from './parallel.js';
export type {
  Argument,
  ConstantBlock,
  FloatOperation,
  Instruction,
  Kernel,
  Machine,
  Place,
  Statement,
  VectorProgram,
  WordOperation,
} from './program.js';
export { scheduleForVectors } from './schedule.js';
export { ALIASING_BYTES, LINE_BYTES, StaggeredAllocator } from './staggered-allocator.js';
export { vectorTarget } from './target.js';
