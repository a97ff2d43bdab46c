// For omnifft's own packages. Not part of the public API.
import type { Backend } from '@omnifft/core/backend';
import { backendWith } from './backend.js';
import { COMMON_KERNELS } from './kernels.js';

/** The same backend in a smaller bundle: it has no workspace, and the further kernels' shapes are interpreted. */
export const leanJs: Backend = /* @__PURE__ */ backendWith(COMMON_KERNELS);
