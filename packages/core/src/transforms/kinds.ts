import { checkChoice, invalid } from '../checks.js';
import type { Strategy } from '../contract.js';
import { allocating } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { PlanSpec } from '../problem/spec.js';
import { convolutionProblem } from './convolution/problem.js';
import { fourierProblem } from './fourier.js';
import { channelizeProblem } from './frames/channelize.js';
import { istftProblem } from './frames/istft.js';
import { stftProblem } from './frames/stft.js';
import { nttProblem } from './ntt.js';
import { poissonProblem } from './poisson.js';
import { polymulProblem } from './polymul.js';
import { trigProblem } from './trig/problem.js';

/** The functions import their own entry and not this table, so that a bundle holds only the transforms that it uses. */
const KINDS: Record<PlanSpec['kind'], (spec: never, strategy?: Strategy) => Problem> = {
  fft: fourierProblem,
  ifft: fourierProblem,
  rfft: fourierProblem,
  irfft: fourierProblem,
  hfft: fourierProblem,
  ihfft: fourierProblem,
  dct: trigProblem,
  idct: trigProblem,
  dst: trigProblem,
  idst: trigProblem,
  convolve: convolutionProblem,
  correlate: convolutionProblem,
  stft: stftProblem,
  istft: istftProblem,
  channelize: (spec) => channelizeProblem(spec),
  poisson: poissonProblem,
  ntt: nttProblem,
  intt: nttProblem,
  polymul: polymulProblem,
};

/** Checks a caller's spec and makes it canonical. `strategy` is the caller's own option, never a tuner's choice. */
export function problemOf(spec: PlanSpec, strategy?: Strategy): Problem {
  if (typeof spec !== 'object' || spec === null || Array.isArray(spec)) throw invalid('the problem', 'an object', spec);
  const kind = checkChoice('kind', spec.kind, Object.keys(KINDS) as PlanSpec['kind'][]);
  return allocating(() => KINDS[kind](spec as never, strategy));
}
