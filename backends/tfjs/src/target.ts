import type { Target } from '@omnifft/core/backend';

/** TensorFlow.js's GPU backends pass a gather's indices through float32, which holds every integer up to this one. */
export const MAX_INDEX = 2 ** 24;
export const MAX_ARRAY_BYTES = 4 * MAX_INDEX;

/**
 * A matrix product adds its terms one after another, in float32. On a constant signal their rounding errors all have
 * the same sign, and from a radix of about 30 they reach omnifft's accuracy bound.
 */
const LARGEST_RADIX = 16;

// The unit of cost is one more column in a butterfly's matrix. The ratios are roughly those of the cpu backend.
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
