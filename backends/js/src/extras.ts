import type { Kernels } from './frame.js';
import type { Compute } from './strips.js';

interface Extras {
  /** The printed kernels for split arrays, and the commonest ones of the other transforms. */
  kernels?: (workspace: Float64Array) => Kernels;
  primeField?: (modulus: number) => Compute;
}

/** What no Fourier function needs. It is present in any program that imports `js`, and so in any that could need it. */
export const extras: Extras = {};
