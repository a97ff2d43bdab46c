// What `@omnifft/out-of-core` needs in order to run the passes that a family has described.
export { type Decomposition, inputArray, OUTPUT_ARRAY } from './decomposition.js';
export { leastChunk } from './grouping.js';
export type { Chunk, ChunkLimits, ChunkPass, ChunkProblem, PassOperand } from './pass.js';
export { absoluteStridesOf, denseLayout, scalarsPer, sortedByStride, type Window } from './view.js';
