// Shared among omnifft's own packages, which pin core's exact version. Not part of the public API.

export * from './chunking/index.js';
export { lowerAroundDft, type OpenCodelet } from './codelet/lower.js';
export { scalarsRead } from './codelet/scalars-read.js';
export type { OpenBackend } from './contract/backend.js';
export { STRATEGIES } from './contract/backend.js';
export { isTooLarge, shortfallOf } from './contract/memory-limit.js';
export {
  along,
  coalesced,
  enumerate,
  isInjective,
  iterationsOf,
  rangeOf,
  rowMajor,
  scaled,
  strideOf,
  sum,
} from './ir/affine.js';
export { type Writer, writerOf } from './ir/coefficients.js';
export { loopsUsedBy, positionsOver, productsOver } from './ir/iterations.js';
export { coefficientName, identityOf, indexKey, patternKey, termsKey } from './ir/keys.js';
export { printLoop } from './ir/print.js';
export { isDense, mayShareMemory, sharesMemory } from './ir/region.js';
export { keepOutputsFinal } from './ir/rewrites/final-outputs.js';
export { runTilesInPlace } from './ir/rewrites/in-place.js';
export { inlineSingleTiles } from './ir/rewrites/inline-tiles.js';
export { cutLoop, peelEnds } from './ir/rewrites/peel.js';
export { forwardRoots, splitRoots } from './ir/rewrites/roots.js';
export { slicesOf } from './ir/rewrites/slices.js';
export { assignStorage } from './ir/rewrites/storage.js';
export { unfoldRead, unfoldWrites } from './ir/rewrites/unfold.js';
export { columnWidening, widenTile } from './ir/rewrites/widen-tile.js';
export { indexesOfAccess, leavesOf, loadsIn, nodesIn, rewriteStage, storesIn } from './ir/traverse.js';
export { dftMatrix } from './math/dft-matrix.js';
export { fromHalves, LARGEST_HALF, scaleForHalves, splitIntoHalves, toHalves } from './math/half.js';
export {
  floorPowerOfTwo,
  gcd,
  inverseMod,
  isPrime,
  modulo,
  multiplyMod,
  nextSmooth,
  powerMod,
  product,
  properDivisors,
  range,
  roundUp,
} from './math/integers.js';
export { HOST_ARRAYS, hostArrayName, scalarBytes } from './math/ring.js';
export { unitRoot } from './math/roots.js';
export type { Plannable } from './planner/plan.js';
export { draftPlan } from './planner/plan.js';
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
export { CompiledPlan } from './runtime/compiled-plan.js';
export { compileOn, lastOpening, openBackend, openDevice } from './runtime/devices.js';
export { explain } from './runtime/explain.js';
export { type FileFields, familyOf, kindsOf, problemOf } from './runtime/kinds.js';
export type { RunOptions } from './runtime/plan-types.js';
export { checkPlanOptions, PLAN_OPTION_KEYS, type PlanRequest, settingsOf } from './runtime/request.js';
export { type Owner, partsOf, Resident } from './runtime/resident.js';
export { measure } from './runtime/tuning/measure.js';
export { Tuner } from './runtime/tuning/tuner.js';
export { Verifier } from './runtime/verifier.js';
export { sharedWisdom } from './runtime/wisdom/store.js';
export { onAbort } from './support/aborts.js';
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
  invalid,
  isDetached,
  show,
  typedArrayName,
} from './support/checks.js';
export { claim } from './support/claims.js';
export { type Coroutine, finishAsync, finishSync, wait } from './support/coroutine.js';
export { usableCores } from './support/cpu-quota.js';
export { namesSoftwareDriver } from './support/drivers.js';
export { allocating, firstLineOf, messageOf, translated } from './support/errors.js';
export { milliseconds, pause, printSeconds } from './support/host.js';
export { reopening } from './support/reopening.js';
export type { Chunking, Problem } from './transforms/family.js';
export * from './transforms/index.js';
