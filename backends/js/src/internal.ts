// For omnifft's own packages. It may change in any release.

export { addFrameKernels } from './add-kernels.js';
export { compileSliceable } from './sliced.js';
