import type { Target } from '@omnifft/core/backend';

/** Time for each point of a butterfly, relative to a copy. Each radix adds to the size of the bundle. */
const RADIX_COSTS = new Map([
  [1, 1],
  [2, 1.3],
  [3, 1.6],
  [4, 1.5],
  [5, 2],
  [7, 2.7],
  [8, 2],
  [11, 4],
  [13, 4.6],
]);
const TWIDDLE_COST = 0.8;

export const TILE_LIMITS = { contiguous: 2 ** 16, strided: 2 ** 11, width: 8, nests: true };

export const TARGET: Target = {
  radices: [...RADIX_COSTS.keys()].slice(1),
  tile: TILE_LIMITS,
  memoryCost: 0.5,
  passCost: ({ radix, real, twiddled, irregular }) =>
    (RADIX_COSTS.get(radix) ?? Infinity) * (real ? 0.5 : 1) +
    (twiddled ? TWIDDLE_COST * (1 - 1 / radix) : 0) +
    (irregular ? 0.5 : 0),
};
