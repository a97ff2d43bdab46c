// Shared among omnifft's own packages, which pin core's exact version. Not part of the public API.
export { onAbort } from './aborts.js';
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
} from './checks.js';
export { claim } from './claims.js';
export { lowerAroundDft, type OpenCodelet } from './codelet/lower.js';
export { STRATEGIES } from './contract.js';
export { namesSoftwareDriver } from './drivers.js';
export { allocating, firstLineOf, messageOf, translated } from './errors.js';
export { along, enumerate, isInjective, iterationsOf, rangeOf, rowMajor, scaled, strideOf, sum } from './ir/affine.js';
export { writerOf } from './ir/coefficients.js';
export { loopsUsedBy, positionsOver, productsOver } from './ir/iterations.js';
export { identityOf, termsKey } from './ir/keys.js';
export { printLoop } from './ir/print.js';
export { isDense, mayShareMemory, sharesMemory } from './ir/region.js';
export { loadsIn, nodesIn, rewriteStage, storesIn } from './ir/traverse.js';
export { dftMatrix } from './math/dft-matrix.js';
export { fromHalves, LARGEST_HALF, scaleForHalves, splitIntoHalves, toHalves } from './math/half.js';
export {
  inverseMod,
  isPrime,
  multiplyMod,
  nextSmooth,
  product,
  properDivisors,
  range,
  roundUp,
} from './math/integers.js';
export { HOST_ARRAYS, hostArrayName, scalarBytes } from './math/ring.js';
export { unitRoot } from './math/roots.js';
export { keepOutputsFinal } from './passes/final-outputs.js';
export { runTilesInPlace } from './passes/in-place.js';
export { inlineSingleTiles } from './passes/inline-tiles.js';
export { scalarsRead } from './passes/scalars-read.js';
export { slicesOf } from './passes/slices.js';
export { assignStorage } from './passes/storage.js';
export { unfoldRead, unfoldWrites } from './passes/unfold.js';
export { columnWidening, widenTile } from './passes/widen-tile.js';
export { admit, checkPlanOptions, PLAN_OPTION_KEYS } from './plan/admit.js';
export { barePlan } from './plan/bare.js';
export {
  buildPlan,
  type Commission,
  type Grounds,
  openSite,
  type Site,
  settingsOf,
  wiseBuilder,
} from './plan/build.js';
export type { CompiledPlan } from './plan/compiled-plan.js';
export { lastOpening, openDevice } from './plan/devices.js';
export { printSeconds } from './plan/explain.js';
export { guardInputs } from './plan/guard-inputs.js';
export { checkArraySizes, isTooLarge } from './plan/limits.js';
export { type Owner, partsOf, Resident } from './plan/resident.js';
export { finishAsync, finishSync, type Steps, wait } from './plan/steps.js';
export type { RunOptions } from './plan/types.js';
export { draftPlan } from './planner/strategies.js';
export { checkNorm } from './problem/fields.js';
export {
  type ArrayLayout,
  checkElements,
  checkLengths,
  checkRank,
  MAX_ELEMENTS,
  MAX_RANK,
  rowMajorStrides,
} from './problem/layout.js';
export type { Problem } from './problem/problem.js';
export { reopening } from './reopening.js';
export { usableCores } from './support/cpu-quota.js';
export { partitionedProblem } from './transforms/convolution/partitioned.js';
export { convolutionProblem } from './transforms/convolution/problem.js';
export { fourierProblem } from './transforms/fourier.js';
export { channelizeProblem, depthOf } from './transforms/frames/channelize.js';
export { FRAMING_KEYS, framingOf, signalLength } from './transforms/frames/framing.js';
export { istftProblem } from './transforms/frames/istft.js';
export { stftProblem } from './transforms/frames/stft.js';
export { problemOf } from './transforms/kinds.js';
export { nttProblem } from './transforms/ntt.js';
export { poissonProblem } from './transforms/poisson.js';
export { polymulProblem } from './transforms/polymul.js';
export { trigProblem } from './transforms/trig/problem.js';
export { measure } from './tuning/measure.js';
export { Tuner } from './tuning/tuner.js';
export { recall } from './wisdom/store.js';
