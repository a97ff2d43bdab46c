import { checkChoice, invalid } from '../checks.js';
import type { Problem } from '../problem/problem.js';
import type { PlanSpec } from '../problem/spec.js';
import { fourierProblem } from './fourier.js';
import { nttProblem } from './ntt.js';

/** The functions import their own entry and not this table, so that a bundle holds only the transforms that it uses. */
const KINDS: Record<PlanSpec['kind'], (spec: never) => Problem> = {
  fft: fourierProblem,
  ifft: fourierProblem,
  rfft: fourierProblem,
  irfft: fourierProblem,
  hfft: fourierProblem,
  ihfft: fourierProblem,
  ntt: nttProblem,
  intt: nttProblem,
};

/** Checks a caller's spec and makes it canonical. */
export function problemOf(spec: PlanSpec): Problem {
  if (typeof spec !== 'object' || spec === null || Array.isArray(spec)) throw invalid('the problem', 'an object', spec);
  return KINDS[checkChoice('kind', spec.kind, Object.keys(KINDS) as PlanSpec['kind'][])](spec as never);
}
