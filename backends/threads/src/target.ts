import type { Arithmetic, Target, TileLimits } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/internal';
import { type Machine, vectorTarget } from '@omnifft/simd';

const LONGEST_PLAIN_LINE_BYTES = 2 ** 22;

/**
 * That of `wasm`, but each pass over a shared line moves it between the cores' caches. So lines go into tiles sooner,
 * and in fewer factors. The number of threads has no say, which keeps it out of the results.
 */
export function sharedTarget(machine: Machine, arithmetic: Arithmetic): Target {
  const target = vectorTarget(machine, arithmetic);
  const contiguous = LONGEST_PLAIN_LINE_BYTES / (2 * scalarBytes(arithmetic));
  return { ...target, tile: { ...(target.tile as TileLimits), contiguous, factor: 1024 } };
}
