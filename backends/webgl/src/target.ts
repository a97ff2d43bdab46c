import type { Target } from '@omnifft/core/backend';

/**
 * Costs count texture fetches. Each output of a butterfly fetches all its points and a row of the DFT matrix, so small
 * radices win, and a prime is taken whole for as long as that is cheaper than the passes that would replace it.
 */
export const TARGET: Target = {
  radices: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 17, 19, 23, 29, 31],
  passCost: ({ radix, twiddled, irregular }) =>
    (radix === 1 ? 1 : 2 * radix) + (twiddled ? 1 : 0) + (irregular ? 1 : 0),
  memoryCost: 6,
};
