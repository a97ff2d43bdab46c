// The synchronous API on the caller's tensors. It has an entry point of its own because it imports the whole lowering,
// which the main entry loads only when a device is opened.
export { registerKernels } from './kernels.js';
export { planTensors, type TensorPlan, type TensorSpec } from './tensor-plan.js';
