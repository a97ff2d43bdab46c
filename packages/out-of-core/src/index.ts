// Runs a problem in chunks. It serves omnifft's own packages, and may change in any release.

export { buildInChunks, type ChunkedProgram } from './build.js';
export { type ChunkDevice, isOnHost } from './chunk-device.js';
export { forEachRun, type Store, type StridedCopy } from './store.js';
