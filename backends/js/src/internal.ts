// For omnifft's own packages. It may change in any release.
export { compileSliceable } from './sliced.js';
