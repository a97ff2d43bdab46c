import { checkAxes, checkChoice, invalid } from '../checks.js';
import type { Arithmetic } from '../math/ring.js';
import type { Norm, Precision } from './spec.js';

// Fields that many kinds of spec share.

export function checkPrecision(value: unknown = 'f32'): Precision {
  return checkChoice('precision', value, ['f32', 'f64', 'f16', 'f16x2', 'f32x2']);
}

export function arithmeticOf({ precision }: { readonly precision?: Precision }): Arithmetic {
  return { kind: checkPrecision(precision) };
}

export function checkNorm(value: unknown = 'backward'): Norm {
  return checkChoice('norm', value, ['backward', 'ortho', 'forward']);
}

/** What a norm multiplies by, where an unscaled round trip would multiply by `gain`. */
export function scaleOf(norm: Norm, isForward: boolean, gain: number): number {
  if (norm === 'ortho') return Math.sqrt(1 / gain);
  return (norm === 'forward') === isForward ? 1 / gain : 1;
}

export function checkFlag(name: string, value: unknown, absent = false): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? absent;
  throw invalid(name, 'true or false', value);
}

export function axesOrAll(value: unknown, rank: number): number[] {
  return value === undefined ? Array.from({ length: rank }, (_, axis) => axis) : checkAxes('axes', value, rank);
}

export function listed(values: readonly unknown[]): string {
  return `[${values.join(', ')}]`;
}
