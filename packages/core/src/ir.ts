// What a fast backend needs besides `@omnifft/core/backend`: ways to read the plan IR, and rewrites that keep its meaning.
export { type CodeletAroundDft, lowerAroundDft } from './codelet/lower.js';
export { scalarsRead } from './codelet/scalars-read.js';
export { along, enumerate, isInjective, iterationsOf, rangeOf, rowMajor, scaled, strideOf, sum } from './ir/affine.js';
export { type Writer, writerOf } from './ir/coefficients.js';
export { loopsUsedBy, positionsOver, productsOver } from './ir/iterations.js';
export { identityOf, termsKey } from './ir/keys.js';
export { printLoop } from './ir/print.js';
export { isDense, mayShareMemory } from './ir/region.js';
export { keepOutputsFinal } from './ir/rewrites/final-outputs.js';
export { runTilesInPlace } from './ir/rewrites/in-place.js';
export { inlineSingleTiles } from './ir/rewrites/inline-tiles.js';
export { batchSliceCount } from './ir/rewrites/slices.js';
export { assignStorage, type Storage } from './ir/rewrites/storage.js';
export { type Unfolded, unfoldRead, unfoldWrites } from './ir/rewrites/unfold.js';
export { columnWidening, type Widening, widenTile } from './ir/rewrites/widen-tile.js';
export { leavesOf, loadsIn, nodesIn, type Rewrite, rewriteStage, storesIn } from './ir/traverse.js';
export { dftMatrix } from './math/dft-matrix.js';
