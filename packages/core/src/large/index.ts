// Problems larger than one device. Shared among omnifft's own packages, and not part of the public API.
export type { Request } from './arrange.js';
export { isOnHost, type Member } from './member.js';
export { ChunkedPlan } from './plan.js';
export { forEachRun, type Store, type Tile } from './run/store.js';
