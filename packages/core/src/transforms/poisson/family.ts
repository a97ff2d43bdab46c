import type { Family } from '../family.js';
import type { PoissonSpec } from './problem.js';
import { poissonProblem } from './problem.js';

export { type PoissonSpec, poissonProblem } from './problem.js';

/** The spectral solver of Poisson's equation. */
export const poisson = {
  kinds: ['poisson'],
  problemOf: poissonProblem,
  files: { keys: ['spacing' as const, 'boundary' as const] },
} satisfies Family<PoissonSpec>;
