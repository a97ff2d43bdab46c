// For omnifft's own packages. It may change in any release.

// biome-ignore assist/source/organizeImports: the kernels must come first in a bundle, as omnifft's sync.ts explains.
export {} from './kernels.js';
export {
  addAllKernels,
  addDirectKernels,
  addFilterKernels,
  addFrameKernels,
  addStreamKernels,
  addSymmetricKernels,
} from './add-kernels.js';
export { basicJs } from './backend.js';
export { compileSliceable } from './sliced.js';
