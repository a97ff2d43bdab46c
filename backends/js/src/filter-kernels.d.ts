// The build writes this module by running `generate/main.js filters`.
export { printedKernels } from './kernels.js';
