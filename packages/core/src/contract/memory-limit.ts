import { FFTError } from '../support/errors.js';

/**
 * Fails with `TOO_LARGE` if `bytes` passes either limit. A backend calls it before it allocates. The error carries the
 * figure, from which a plan in chunks learns how much memory a program would need.
 */
export function checkMemory(bytes: number, memoryLimit: number, deviceLimit: number): void {
  if (bytes <= Math.min(memoryLimit, deviceLimit)) return;
  const limit = memoryLimit < deviceLimit ? `memoryLimit is ${memoryLimit}` : `the backend's limit is ${deviceLimit}`;
  const error = new FFTError('TOO_LARGE', `the plan needs ${bytes} bytes with its tables and scratch; ${limit}`);
  throw Object.assign(error, { shortfall: { bytes, deviceLimit } });
}

export interface Shortfall {
  readonly bytes: number;
  readonly deviceLimit: number;
}

/** The figures of a refusal by `checkMemory`. */
export function shortfallOf(error: unknown): Shortfall | undefined {
  return (error as { shortfall?: Shortfall } | undefined)?.shortfall;
}

/** It tests the code and not the class, since a third party's backend may bring its own copy of core. */
export function isTooLarge(error: unknown): boolean {
  return (error as FFTError | undefined)?.code === 'TOO_LARGE';
}
