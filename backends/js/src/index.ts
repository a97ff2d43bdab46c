import type { Backend } from '@omnifft/core/backend';
import { backendWith } from './backend.js';
import { COMMON_KERNELS, FURTHER_KERNELS } from './kernels.js';
import { Workspace } from './workspace.js';

/** Runs anywhere, even where both eval and WebAssembly are forbidden. */
export const js: Backend = /* @__PURE__ */ (() =>
  backendWith({ ...COMMON_KERNELS, ...FURTHER_KERNELS }, new Workspace()))();
