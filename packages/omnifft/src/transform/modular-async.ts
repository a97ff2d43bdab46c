import type { ArrayInput, NDArray } from '../array/types.js';
import { type NTTOptions, nttCall, type PolymulOptions, polymulCall } from './modular-call.js';
import { run } from './run-async.js';

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export async function ntt(x: ArrayInput, options: NTTOptions): Promise<NDArray> {
  return run(nttCall('ntt', x, options));
}

/** The inverse of `ntt`, given the same options. */
export async function intt(x: ArrayInput, options: NTTOptions): Promise<NDArray> {
  return run(nttCall('intt', x, options));
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export async function polymul(a: ArrayInput, b: ArrayInput, options: PolymulOptions): Promise<NDArray> {
  return run(polymulCall(a, b, options));
}
