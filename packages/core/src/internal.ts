// Shared among omnifft's own packages, which pin core's exact version. Not part of the public API.

export * from './chunking/index.js';
export type { OpenBackend } from './contract/backend.js';
export { isTooLarge, shortfallOf } from './contract/memory-limit.js';
export { coalesced, ZERO } from './ir/affine.js';
export { coefficientName, indexKey, patternKey } from './ir/keys.js';
export { sharesMemory } from './ir/region.js';
export { cutLoop, peelEnds } from './ir/rewrites/peel.js';
export { forwardRoots, splitRoots } from './ir/rewrites/roots.js';
export { indexesOfAccess } from './ir/traverse.js';
export {
  floorPowerOfTwo,
  gcd,
  inverseMod,
  isPrime,
  modulo,
  multiplyMod,
  nextSmooth,
  powerMod,
  primeFactors,
  product,
  properDivisors,
  range,
} from './math/integers.js';
export { HOST_ARRAYS, hostArrayName } from './math/ring.js';
export { unitRoot } from './math/roots.js';
export type { Plannable } from './planner/plan.js';
export { draftByRules, draftPlan, draftUnvalidated } from './planner/plan.js';
export { ALL_RULES } from './planner/rules/all.js';
export { RULES } from './planner/rules/index.js';
export { withoutSubroutines } from './planner/rules/subroutine.js';
export { checkNorm, listed } from './problem/fields.js';
export {
  type ArrayLayout,
  checkElements,
  checkLengths,
  checkRank,
  MAX_ELEMENTS,
  MAX_RANK,
  rowMajorStrides,
  scalarsOf,
} from './problem/layout.js';
export { admit, checkArraySizes } from './runtime/admit.js';
export { buildProgram } from './runtime/build.js';
export type { BackendChoice, BuiltProgram } from './runtime/built-program.js';
export { compileInSlices, type SlicingCompiler } from './runtime/compile-in-slices.js';
export { CompiledPlan } from './runtime/compiled-plan.js';
export { compileOn, lastOpening, openBackend, openDevice } from './runtime/devices.js';
export { explain } from './runtime/explain.js';
export { type FileFields, familyOf, kindsOf, problemOf } from './runtime/kinds.js';
export type { RunOptions } from './runtime/plan-types.js';
export {
  checkMemoryLimit,
  checkPlanOptions,
  PLAN_OPTION_KEYS,
  type PlanRequest,
  settingsOf,
} from './runtime/request.js';
export { type Owner, partsOf, Resident } from './runtime/resident.js';
export type { BoundRun, ShortProgram, SliceableProgram } from './runtime/sliced-program.js';
export { measure } from './runtime/tuning/measure.js';
export { Tuner } from './runtime/tuning/tuner.js';
export { Verifier } from './runtime/verifier.js';
export { sharedWisdom } from './runtime/wisdom/store.js';
export {
  checkAxes,
  checkAxis,
  checkCallback,
  checkChoice,
  checkFlag,
  checkInteger,
  checkIntegers,
  checkKeys,
  checkNumbers,
  checkSignal,
  isDetached,
  typedArrayName,
} from './support/checks.js';
export { claim } from './support/claims.js';
export { type Coroutine, finishAsync, finishSync, wait } from './support/coroutine.js';
export { usableCores } from './support/cpu-quota.js';
export { allocating } from './support/errors.js';
export { milliseconds, pause, pauseForTurn, printSeconds } from './support/host.js';
export { finishInSlices } from './support/slices.js';
export { type Blocks, rowBlocks } from './transforms/blocks.js';
export { ChirpConvolution, type ChirpSum, chirpRoom } from './transforms/chirp-sum.js';
export type { Chunking, Problem } from './transforms/family.js';
export * from './transforms/index.js';
