// The build writes this module by running `generate/main.js streams`.
export { printedKernels } from './kernels.js';
