// Hamilton's FFTLog (MNRAS 312, 257; appendix B). On a logarithmic grid a Hankel transform is a convolution, and the
// spectrum of its kernel is known in closed form.

import { logGamma } from '../../math/log-gamma.js';
import type { Element } from '../../math/ring.js';
import { invalid } from '../../support/checks.js';

export interface HankelParameters {
  readonly dln: number;
  readonly mu: number;
  readonly offset: number;
  readonly bias: number;
}

/** Checks the parameters and fills in their defaults. `offsetName` is what the caller's own argument is called. */
export function checkHankelParameters(
  { dln, mu, offset = 0, bias = 0 }: Partial<Record<keyof HankelParameters, unknown>>,
  offsetName = 'offset',
): HankelParameters {
  for (const [name, value] of Object.entries({ dln, mu, [offsetName]: offset, bias })) {
    if (!Number.isFinite(value)) throw invalid(name, 'a finite number', value);
  }
  if (dln === 0) throw invalid('dln', 'other than 0, since it is the step between the logarithms of two points', dln);
  return { dln, mu, offset, bias } as HankelParameters;
}

/** The logarithm of exp(−2iy·offset)·2^s·Γ((μ + 1 + s)/2) / Γ((μ + 1 − s)/2), for s = bias + 2iy. */
function logCoefficient({ mu, offset, bias }: HankelParameters, y: number): Element {
  const [above, below] = [(mu + 1 + bias) / 2, (mu + 1 - bias) / 2];
  if (y === 0 && isPole(above) && isPole(below)) {
    // The quotient of two poles is that of their residues, and the residue at −n is (−1)ⁿ/n!.
    return [bias * Math.LN2 + logGamma(1 - below, 0)[0] - logGamma(1 - above, 0)[0], Math.PI * (bias % 2)];
  }
  const [numerator, denominator] = [logGamma(above, y), logGamma(below, -y)];
  return [numerator[0] - denominator[0] + bias * Math.LN2, numerator[1] - denominator[1] + 2 * y * (Math.LN2 - offset)];
}

function isPole(x: number): boolean {
  return x <= 0 && Number.isInteger(x);
}

/** What a bin of the half spectrum is multiplied by, in the transform or in its inverse. */
export function hankelFactor(parameters: HankelParameters, length: number, bin: number, isInverse: boolean): Element {
  const [logSize, angle] = logCoefficient(parameters, (Math.PI * bin) / (length * parameters.dln));
  // One pole makes the transform or its inverse singular at bin 0. As in scipy, that bin is then dropped.
  if (!Number.isFinite(logSize)) return [0, 0];
  const size = Math.exp(isInverse ? -logSize : logSize);
  if (2 * bin !== length) return [size * Math.cos(angle), size * Math.sin(angle)];
  // The last bin of an even length must stay real.
  return [isInverse ? size / Math.cos(angle) : size * Math.cos(angle), 0];
}

/** The offset nearest to the given one at which the coefficient at half the sampling rate is real. */
export function lowRingingOffset(parameters: HankelParameters): number {
  const { dln, offset } = parameters;
  const halfTurns = logCoefficient(parameters, Math.PI / (2 * dln))[1] / Math.PI;
  return offset + (halfTurns - Math.round(halfTurns)) * dln;
}
