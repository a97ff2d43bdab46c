import type { Backend } from '@omnifft/core/backend';
import { basicJs } from './backend.js';
import { printedKernels } from './common-kernels.js';
import { extras } from './extras.js';
import { primeField } from './prime-field.js';

function withExtras(backend: Backend): Backend {
  extras.kernels = printedKernels;
  extras.primeField = primeField;
  return backend;
}

/** Runs anywhere, even where both eval and WebAssembly are forbidden. */
export const js: Backend = /* @__PURE__ */ withExtras(basicJs);
