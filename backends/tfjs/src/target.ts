import type { Target } from '@omnifft/core/backend';

/** TensorFlow.js's GPU backends pass a gather's indices through float32, which counts exactly up to here. */
export const MAX_INDEX = 2 ** 24;
export const MAX_ARRAY_BYTES = 4 * MAX_INDEX;

/**
 * A product sums its terms in turn, in float32. On a constant signal their rounding errors line up, and from a side
 * of about 30 they reach the accuracy bound.
 */
const LARGEST_RADIX = 16;

// In units of one more column in a butterfly's matrix, roughly as on the cpu backend.
const BUTTERFLY_COST = 20;
const MAP_COST = 30;
const GATHER_COST = 10;

export function tensorTarget(): Target {
  return {
    radices: Array.from({ length: LARGEST_RADIX - 1 }, (_, step) => step + 2),
    memoryCost: 0,
    passCost: ({ radix, real, irregular }) =>
      (radix === 1 ? MAP_COST : BUTTERFLY_COST + radix * (real ? 0.5 : 1)) + (irregular ? GATHER_COST : 0),
  };
}
