// The build writes this module by running `generate/main.js symmetric`.
export { printedKernels } from './kernels.js';
