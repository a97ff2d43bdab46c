import type { Backend } from '@omnifft/core/backend';
import { backendWith } from './backend.js';
import { COMMON_KERNELS, FURTHER_KERNELS } from './kernels.js';

/** Runs anywhere, even where both eval and WebAssembly are forbidden. */
export const js: Backend = /* @__PURE__ */ backendWith((key) => COMMON_KERNELS[key] ?? FURTHER_KERNELS[key]);
