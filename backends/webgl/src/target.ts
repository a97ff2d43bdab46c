import type { Target } from '@omnifft/core/backend';

/**
 * What the planner knows of a sound WebGL context. Costs count texture fetches. Each output of a butterfly fetches all
 * the butterfly's points and a row of the DFT matrix, so small radices are the cheapest. A prime up to 31 is still
 * offered as one butterfly, which can cost less than the several passes that the planner would write in its place.
 */
export const TARGET: Target = {
  radices: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 17, 19, 23, 29, 31],
  passCost: ({ radix, twiddled, irregular }) =>
    (radix === 1 ? 1 : 2 * radix) + (twiddled ? 1 : 0) + (irregular ? 1 : 0),
  memoryCost: 6,
};
