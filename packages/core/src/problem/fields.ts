import type { Arithmetic, Precision } from '../math/ring.js';
import { checkAxes, checkChoice } from '../support/checks.js';

// Fields that many kinds of spec share.

export type Norm = 'backward' | 'ortho' | 'forward';

export function arithmeticOf({ precision = 'f32' }: { readonly precision?: Precision }): Arithmetic {
  return { kind: checkChoice('precision', precision, ['f32', 'f64', 'f16', 'f16x2', 'f32x2']) };
}

export function checkNorm(value: unknown = 'backward'): Norm {
  return checkChoice('norm', value, ['backward', 'ortho', 'forward']);
}

/** What a norm multiplies by, where an unscaled round trip would multiply by `gain`. */
export function scaleOf(norm: Norm, isForward: boolean, gain: number): number {
  if (norm === 'ortho') return Math.sqrt(1 / gain);
  return (norm === 'forward') === isForward ? 1 / gain : 1;
}

export function axesOrAll(value: unknown, rank: number): number[] {
  return value === undefined ? Array.from({ length: rank }, (_, axis) => axis) : checkAxes('axes', value, rank);
}

export function listed(values: readonly unknown[]): string {
  return `[${values.join(', ')}]`;
}
