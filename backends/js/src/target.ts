import type { Target } from '@omnifft/core/backend';

/**
 * The time for one point of a pass, by radix. Checked array accesses cost more than arithmetic, so it rises slowly.
 * Each radix adds to the size of the bundle.
 */
const RADIX_COSTS: Readonly<Record<number, number>> = { 2: 20, 3: 21, 4: 19, 5: 24, 7: 30, 8: 22 };
const MAP_COST = 14;

export const TILE_LIMITS = {
  contiguous: 2 ** 20,
  strided: 2 ** 11,
  convolution: 2 ** 16,
  factor: 2 ** 9,
  width: 32,
  nests: true,
};

export const TARGET: Target = {
  radices: Object.keys(RADIX_COSTS).map(Number),
  tile: TILE_LIMITS,
  memoryCost: 5,
  passCost: ({ radix, real, irregular }) => (RADIX_COSTS[radix] ?? MAP_COST) * (real ? 0.6 : 1) + (irregular ? 4 : 0),
};
