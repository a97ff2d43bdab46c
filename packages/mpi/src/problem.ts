import { FFTError, type Norm } from '@omnifft/core';
import { invalid, show } from '@omnifft/core/backend';
import {
  checkChoice,
  checkIntegers,
  checkKeys,
  checkNorm,
  MAX_ELEMENTS,
  MAX_RANK,
  product,
} from '@omnifft/core/internal';
import type { DistributedSpec } from './types.js';
import type { Precision } from './values.js';

/** Up to this size, every byte offset and eight times every twiddle's exponent are exact in a double. */
const MAX_POINTS = 2 ** 48;

/** A checked spec with its defaults filled in. */
export interface Problem {
  readonly kind: DistributedSpec['kind'];
  readonly shape: readonly number[];
  readonly precision: Precision;
  readonly norm: Norm;
  readonly order: 'natural' | 'transposed';
  readonly isReal: boolean;
  readonly isInverse: boolean;
  /** The size of one complex value. */
  readonly elementBytes: number;
}

export function problemOf(spec: DistributedSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'precision', 'norm', 'order']);
  const { precision = 'f32', order = 'natural' } = spec;
  const kind = checkChoice('kind', spec.kind, ['fft', 'ifft', 'rfft', 'irfft']);
  const shape = checkShape(spec.shape);
  const isReal = kind === 'rfft' || kind === 'irfft';
  if (isReal && shape.length === 1) {
    throw new FFTError('UNSUPPORTED', `a distributed '${kind}' needs two axes or more; for one, use 'fft' or 'ifft'`);
  }
  return {
    kind,
    shape,
    precision: checkChoice('precision', precision, ['f32', 'f64']),
    norm: checkNorm(spec.norm),
    order: checkChoice('order', order, ['natural', 'transposed']),
    isReal,
    isInverse: kind === 'ifft' || kind === 'irfft',
    elementBytes: precision === 'f64' ? 16 : 8,
  };
}

export function describeProblem({ kind, shape, precision, norm, order }: Problem): string {
  return `${kind} ${precision} of [${shape.join(', ')}], norm ${norm}, order ${order}`;
}

function checkShape(value: unknown): number[] {
  const shape = checkIntegers('shape', value, 1);
  if (shape.length === 0 || shape.length > MAX_RANK) throw invalid('shape', `1 to ${MAX_RANK} lengths`, value);
  if (product(shape) > MAX_POINTS || (shape.length > 1 && Math.max(...shape) > MAX_ELEMENTS)) {
    const limits = `the limits are ${MAX_POINTS} points, and ${MAX_ELEMENTS} along each of several axes`;
    throw new FFTError('TOO_LARGE', `shape ${show(shape)} is too large; ${limits}`);
  }
  return shape;
}
