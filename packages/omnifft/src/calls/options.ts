// The options that the functions of several families share.

import type { Precision } from '@omnifft/core';
import type { Source } from '../arrays/types.js';
import type { PlanOptions } from '../selection/options.js';

/** Where and how a call runs, as for a plan. */
export type Controls = Pick<PlanOptions, 'backend' | 'memoryLimit' | 'signal' | 'onProgress'>;

export interface CallOptions extends Controls {
  /** Default: 'f32' for Float32Array data, otherwise 'f64'. */
  readonly precision?: Precision;
}

export const CONTROL_KEYS = ['backend', 'memoryLimit', 'signal', 'onProgress'] as const;
export const CALL_KEYS = ['precision', ...CONTROL_KEYS] as const;

/** The default of a function's options, which needs no checking. */
export const NO_OPTIONS = {};

/** The caller's choice, or else f32 if all the data is f32, and otherwise f64. */
export function precisionOf(given: Precision | undefined, source: Source, other: Source = source): Precision {
  if (given !== undefined) return given;
  return source.storage === 'Float32Array' && other.storage === 'Float32Array' ? 'f32' : 'f64';
}

/** A copy of an option that is a list. The cache keeps a call's spec, and the caller may change the list later. */
export function copied<Value>(value: Value): Value {
  return Array.isArray(value) ? (value.slice() as Value) : value;
}

/** For an option that is a number or a list of them. */
export function asList(value: unknown): unknown {
  return typeof value === 'number' ? [value] : value;
}
