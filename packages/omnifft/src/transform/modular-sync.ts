import type { ArrayInput, NDArray } from '../array/types.js';
import { type NTTOptions, nttCall, type PolymulOptions, polymulCall } from './modular-call.js';
import { runSync } from './run-sync.js';

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export function ntt(x: ArrayInput, options: NTTOptions): NDArray {
  return runSync(nttCall('ntt', x, options));
}

/** The inverse of `ntt`, given the same options. */
export function intt(x: ArrayInput, options: NTTOptions): NDArray {
  return runSync(nttCall('intt', x, options));
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export function polymul(a: ArrayInput, b: ArrayInput, options: PolymulOptions): NDArray {
  return runSync(polymulCall(a, b, options));
}
