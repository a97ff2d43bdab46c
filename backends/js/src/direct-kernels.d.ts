// The build writes this module by running `generate/main.js direct`.
export { printedKernels } from './kernels.js';
