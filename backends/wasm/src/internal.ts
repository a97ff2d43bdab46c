// What `@omnifft/threads` and the asynchronous side of `omnifft` build on. It may change in any release.

export { SHARED_TARGET } from '@omnifft/simd/internal';
export { type Block, Heap, MOST_BYTES } from './arena.js';
export { WasmArray } from './array.js';
export { assemble, Code, NO_RESULT, OP } from './assembler.js';
export { basicWasm } from './backend.js';
export { describeFeatures, detectFeaturesAsync, machineFor } from './features.js';
export { printKernel } from './kernel.js';
export { type Linked, linkAsync } from './link.js';
export { type Addressing, printSteps } from './module.js';
export { FIRST_ADDRESS, printRoutines } from './routines.js';
export { bindShared } from './shared/device.js';
export { compileSliceable } from './sliced.js';
