import { binsOf } from '../../planner/recipes/rule.js';
import type { ChirpSide, ChirpSum } from '../chirp-sum.js';
import type { Problem } from '../family.js';
import type { Fourier } from './fourier.js';

/** The sum that a transform of packed arrays is, if it has one axis and that is the last. */
export function fourierSum(problem: Problem): ChirpSum | undefined {
  const { form, direction, shape, axes, scale } = problem as Problem & Fourier;
  if (axes.length !== 1 || axes[0] !== shape.length - 1) return undefined;
  const period = shape[axes[0]];
  const whole: ChirpSide = { length: period, form: form === 'complex' ? form : 'real', first: 0, endWeight: 1 };
  const half: ChirpSide = { length: binsOf(period), form: 'half', first: 0, endWeight: 1 };
  // Each bin of a half spectrum but those at its ends also stands for its conjugate, which doubles the real part of its term.
  const isFromHalf = form === 'half-to-real';
  return {
    period,
    direction,
    factor: [isFromHalf ? 2 * scale : scale, 0],
    input: isFromHalf ? { ...half, endWeight: 0.5 } : whole,
    output: isFromHalf || form === 'complex' ? whole : half,
    isMirrored: form === 'real-to-full',
  };
}
