import { FFTError } from '../support/errors.js';

/** For a backend to call once it knows what a program needs, and before it allocates. */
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

/** Not `instanceof`: a third party's backend may bring its own copy of core. */
export function isTooLarge(error: unknown): boolean {
  return (error as FFTError | undefined)?.code === 'TOO_LARGE';
}
