import type { Family, Problem } from '../family.js';
import { nttProblem } from './ntt.js';
import { polymulProblem } from './polymul.js';
import type { FieldInteger, NttSpec, PolymulSpec } from './spec.js';

export { readModulus } from './modulus.js';
export { nttProblem } from './ntt.js';
export { polymulProblem } from './polymul.js';
export type { FieldInteger, NttSpec, PolymulInput, PolymulSpec } from './spec.js';

type ModularSpec = NttSpec<FieldInteger> | PolymulSpec<FieldInteger>;

/** Exact transforms and polynomial products in a prime field. */
export const modular = {
  kinds: ['ntt', 'intt', 'polymul'],
  problemOf(spec: ModularSpec): Problem {
    return spec.kind === 'polymul' ? polymulProblem(spec) : nttProblem(spec);
  },
} satisfies Family<ModularSpec>;
