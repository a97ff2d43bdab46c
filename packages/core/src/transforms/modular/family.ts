import type { Family, Problem } from '../family.js';
import { nttProblem } from './ntt.js';
import { polymulProblem } from './polymul.js';
import type { NttSpec, PolymulSpec } from './spec.js';

export { nttProblem } from './ntt.js';
export { polymulProblem } from './polymul.js';
export type { NttSpec, PolymulInput, PolymulSpec } from './spec.js';

/** Exact transforms and polynomial products in a prime field. */
export const modular = {
  kinds: ['ntt', 'intt', 'polymul'],
  problemOf(spec: NttSpec | PolymulSpec): Problem {
    return spec.kind === 'polymul' ? polymulProblem(spec) : nttProblem(spec);
  },
} satisfies Family<NttSpec | PolymulSpec>;
