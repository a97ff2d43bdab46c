// The build writes this module by running `generate/main.js frames`.
export { printedKernels } from './kernels.js';
