// What `@omnifft/threads` builds on. It may change in any release.
export { type Block, Heap, MOST_BYTES } from './arena.js';
export { WasmArray } from './array.js';
export { assemble, Code, NO_RESULT, OP } from './assembler.js';
export { describeFeatures, detectFeaturesAsync, machineFor } from './features.js';
export { printKernel } from './kernel.js';
export { type Linked, linkAsync } from './link.js';
export { type Addressing, printSteps } from './module.js';
