// The scheduler that CPU backends with SIMD vectors share. A backend describes its CPU as a `Machine`, plans with
// `vectorTarget`, passes the plan to `scheduleForVectors`, and prints the resulting program in its own language.
export { stepsAtEnd } from './cursors.js';
export { divideAmongThreads, type ParallelProgram, type Phase, type Routine } from './parallel.js';
export type {
  Address,
  Argument,
  Condition,
  ConstantBlock,
  FloatOperation,
  Instruction,
  Kernel,
  KernelCall,
  KernelLoop,
  Machine,
  NonlinearOperation,
  Part,
  Repeat,
  Statement,
  VectorProgram,
  WordOperation,
} from './program.js';
export { scheduleForVectors } from './schedule.js';
export { ALIASING_BYTES, LINE_BYTES, StaggeredAllocator } from './staggered-allocator.js';
export { vectorTarget } from './target.js';
