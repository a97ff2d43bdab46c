export { type BackendStatus, listBackends, registerBackend } from './backends/all.js';
export { plan } from './backends/plan-async.js';
export * from './common.js';
export * from './transform/functions-async.js';
