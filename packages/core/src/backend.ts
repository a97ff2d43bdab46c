// What a backend is written against: the contract, the plan IR, and the passes and generators that all share.
export type { Scalar } from './codelet/graph.js';
export { type Codelet, lowerLeaf } from './codelet/lower.js';
export type {
  Backend,
  Capabilities,
  Costs,
  Device,
  DeviceArray,
  HostArray,
  Program,
  Settings,
  Signal,
} from './contract.js';
export {
  along,
  enumerate,
  type Index,
  isInjective,
  iterationsOf,
  type Loop,
  rangeOf,
  rowMajor,
  scaled,
  strideOf,
  sum,
} from './ir/affine.js';
export { argumentsOf, evaluator } from './ir/expressions.js';
export { interpret } from './ir/interpret.js';
export { identityOf, termsKey } from './ir/keys.js';
export type * from './ir/nodes.js';
export { printLoop, printPlan } from './ir/print.js';
export { isDense, mayShareMemory, regionCopier, scalarsIn, sharesMemory } from './ir/region.js';
export { loadsIn, nodesIn, storesIn } from './ir/traverse.js';
export { validatePlan } from './ir/validate.js';
export { type Arithmetic, type HostArrayType, hostArrayName, hostArrayType, ringOf, scalarBytes } from './math/ring.js';
export { runTilesInPlace } from './passes/in-place.js';
export { inlineSingleTiles } from './passes/inline-tiles.js';
export { slicesOf } from './passes/slices.js';
export { assignStorage } from './passes/storage.js';
export { unfoldRead, unfoldWrites } from './passes/unfold.js';
export { columnWidening, widenTile } from './passes/widen-tile.js';
export { checkMemory } from './plan/limits.js';
export { ViewArray, viewOf } from './plan/view-array.js';
export { planIR } from './planner/plan-ir.js';
export type { Pass, Target } from './planner/target.js';
