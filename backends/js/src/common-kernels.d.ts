// The build writes this module by running `generate/main.js common`.
export { printedKernels } from './kernels.js';
