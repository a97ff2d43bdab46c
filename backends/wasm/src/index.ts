import type { Backend } from '@omnifft/core/backend';
import { scheduleInSteps } from '@omnifft/simd/internal';
import { basicWasm } from './backend.js';
import { extras } from './device.js';

function withExtras(backend: Backend): Backend {
  extras.scheduler = scheduleInSteps;
  return backend;
}

/** Generates a WebAssembly SIMD module for each plan. */
export const wasm: Backend = /* @__PURE__ */ withExtras(basicWasm);
