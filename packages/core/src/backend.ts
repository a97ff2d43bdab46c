// What a backend is written against: the contract, the plan IR and its meaning, and the little that every backend needs.
export type { Scalar } from './codelet/graph.js';
export { type Codelet, lowerLeaf, type ScalarStore } from './codelet/lower.js';
export type { Backend, Capabilities, Costs, Device, DeviceArray, Program, Settings } from './contract/backend.js';
export { STRATEGIES } from './contract/backend.js';
export { checkMemory } from './contract/memory-limit.js';
export type { Pass, Target, TileLimits } from './contract/target.js';
export { ViewArray, viewOf } from './contract/view-array.js';
export type { Index, Loop, Term } from './ir/affine.js';
export { argumentsOf, evaluator } from './ir/coefficients.js';
export { interpret } from './ir/interpret.js';
export type {
  Access,
  Butterfly,
  Coefficient,
  Expr,
  Gather,
  Guard,
  IndexTable,
  Leaf,
  LogicalBuffer,
  MapStage,
  PlanIR,
  Port,
  RealOperation,
  Stage,
  Table,
  Tile,
  Write,
} from './ir/nodes.js';
export { printPlan } from './ir/print.js';
export { regionCopier, scalarsIn } from './ir/region.js';
export { sliceCopiers } from './ir/slice-copiers.js';
export { fromHalves, LARGEST_HALF, scaleForHalves, splitIntoHalves, toHalves } from './math/half.js';
export { roundUp } from './math/integers.js';
export type { HostArray } from './math/ring.js';
export {
  type Arithmetic,
  type Element,
  type HostArrayType,
  hostArrayType,
  type Ring,
  ringOf,
  scalarBytes,
} from './math/ring.js';
export { planIR } from './runtime/plan-ir.js';
export type { Signal } from './support/aborts.js';
export { onAbort } from './support/aborts.js';
export { invalid, show } from './support/checks.js';
export { namesSoftwareDriver } from './support/drivers.js';
export { asTooLarge, firstLineOf, messageOf } from './support/errors.js';
export { reopening } from './support/reopening.js';
export { finishInSlices } from './support/slices.js';
