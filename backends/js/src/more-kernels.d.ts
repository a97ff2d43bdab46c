// The build writes this module by running `generate/main.js more`.
export { printedKernels } from './kernels.js';
