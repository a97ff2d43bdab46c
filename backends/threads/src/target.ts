import type { Arithmetic, Target, TileLimits } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import { type Machine, vectorTarget } from '@omnifft/simd';

const LONGEST_PLAIN_LINE_BYTES = 2 ** 22;

/**
 * The target of `wasm`, changed so that a long line is split into tiles sooner and into fewer factors, because each
 * pass over a shared line moves it between the cores' caches. The target does not depend on the number of threads, so
 * neither do the recipe and its rounding errors.
 */
export function sharedTarget(machine: Machine, arithmetic: Arithmetic): Target {
  const target = vectorTarget(machine, arithmetic);
  const contiguous = LONGEST_PLAIN_LINE_BYTES / (2 * scalarBytes(arithmetic));
  return { ...target, tile: { ...(target.tile as TileLimits), contiguous, factor: 1024 } };
}
