// For omnifft's own packages. It may change in any release.

export {
  addAllKernels,
  addDirectKernels,
  addFilterKernels,
  addFrameKernels,
  addSymmetricKernels,
} from './add-kernels.js';
export { compileSliceable } from './sliced.js';
