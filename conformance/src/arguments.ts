import { type Backend, FFTError } from '@omnifft/core';
import type { CaseInfo, CaseResult } from './report.js';

export interface ConformanceOptions {
  /** Default: every case. */
  readonly filter?: (info: CaseInfo) => boolean;
  /** An integer. A case's random data depends only on this seed and the case's group and name. Default: 1. */
  readonly seed?: number;
  /** Cases with a greater `length` are not run, and the report lists them. */
  readonly maxLength?: number;
  /** Called after each case. A promise is awaited, which lets a page paint; a throw ends the run. */
  readonly onProgress?: (result: CaseResult, done: number, total: number) => unknown;
}

function checkArgument(holds: boolean, name: string, expected: string, value: unknown): void {
  if (holds) return;
  const received = typeof value === 'string' ? `'${value}'` : Object(value) === value ? typeof value : String(value);
  throw new FFTError('INVALID_ARGUMENT', `${name} must be ${expected}; received ${received}`);
}

/**
 * Checks only the capabilities that the list of cases is built from. Any other fault of a backend is not thrown, but
 * goes in the report as a failed case.
 */
export function checkBackend(backend: Backend): void {
  const { precisions, strategies } = backend?.capabilities ?? {};
  const expected = 'a backend object, whose capabilities list its precisions and strategies';
  checkArgument(Array.isArray(precisions) && Array.isArray(strategies), 'backend', expected, backend);
}

/** Validates the options, and returns them with the defaults filled in. */
export function checkOptions(options: ConformanceOptions): Required<ConformanceOptions> {
  checkArgument(typeof options === 'object' && options !== null, 'options', 'an object', options);
  const { filter = () => true, seed = 1, maxLength = Infinity, onProgress = () => {}, ...unknown } = options;
  const [unknownOption] = Object.keys(unknown);
  checkArgument(
    unknownOption === undefined,
    'each option',
    'one of filter, seed, maxLength, onProgress',
    unknownOption,
  );
  checkArgument(typeof filter === 'function', 'filter', 'a function', filter);
  checkArgument(Number.isInteger(seed), 'seed', 'an integer', seed);
  checkArgument(typeof maxLength === 'number' && maxLength >= 1, 'maxLength', 'a number of at least 1', maxLength);
  checkArgument(typeof onProgress === 'function', 'onProgress', 'a function', onProgress);
  return { filter, seed, maxLength, onProgress };
}
