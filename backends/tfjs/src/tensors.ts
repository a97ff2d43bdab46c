// The synchronous API on the caller's tensors. It is apart from the main entry, which must stay light.
export { registerKernels } from './kernels.js';
export { planTensors, type TensorPlan, type TensorSpec } from './tensor-plan.js';
