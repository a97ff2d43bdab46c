// Problems larger than one device. Shared among omnifft's own packages, and not part of the public API.
export { isOnHost, type Member } from './fit.js';
export { ChunkedPlan } from './plan.js';
export { forEachRun, type Store, type Tile } from './run/store.js';
