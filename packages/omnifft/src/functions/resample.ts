import type { ResampleSpec } from '@omnifft/core';
import { checkKeys, resampleProblem, rowBlocks } from '@omnifft/core/internal';
import { addFilterKernels } from '@omnifft/js/internal';
import { readSource } from '../arrays/source.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import { CALL_KEYS, type CallOptions, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface ResampleOptions extends CallOptions, Pick<ResampleSpec, 'axis'> {}

/**
 * Resamples by cutting the spectrum or padding it with zeros, as `scipy.signal.resample`.
 *
 * @param x Real or complex data, which is taken as one period.
 * @param num The number of samples that the period is to have.
 * @param options `axis`, which is the last by default. In scipy it is the first.
 * @example resample([1, -1], 4) // 1, 0, −1, 0
 */
export function resample(x: ArrayInput, num: number, options: ResampleOptions = NO_OPTIONS): Call {
  const source = readSource('x', x);
  checkKeys('options', options, ['axis', ...CALL_KEYS]);
  const { shape, isComplex: complex } = source;
  const precision = precisionOf(options.precision, source);
  const spec: ResampleSpec = { kind: 'resample', shape, num, axis: options.axis, complex, precision };
  addFilterKernels();
  return { spec, controls: options, problemOf: resampleProblem, blocksOf: rowBlocks, sources: [source] };
}
