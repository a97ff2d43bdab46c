export * from './common.js';
export * from './generated/async.js';
export { type BackendStatus, listBackends, registerBackend } from './selection/all-backends.js';
export { plan } from './selection/plan-async.js';
