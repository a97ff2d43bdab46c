import type { HankelSpec } from '@omnifft/core';
import { checkKeys, hankelProblem, rowBlocks } from '@omnifft/core/internal';
import { addFilterKernels } from '@omnifft/js/internal';
import { readReal } from '../arrays/real.js';
import type { ArrayInput, Source } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import { CALL_KEYS, type CallOptions, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface FHTOptions extends CallOptions, Pick<HankelSpec, 'offset' | 'bias'> {}

/**
 * The fast Hankel transform along the last axis, as `scipy.fft.fht`: A(k) = ∫ a(r)·J_μ(kr)·k dr.
 *
 * @param a Real values at points whose logarithms are evenly spaced.
 * @param dln The step between those logarithms.
 * @param mu The order of the Bessel function.
 * @param options `offset` places the output's grid, and `bias` takes a power law out of the data.
 * @example fht(a, 0.1, 0, { offset: fhtoffset(0.1, 0) })
 */
export function fht(a: ArrayInput, dln: number, mu: number, options?: FHTOptions): Call {
  return hankelCall('fht', readReal('a', a), dln, mu, options);
}

/**
 * The inverse of `fht` with the same parameters.
 *
 * @param a Real values at points whose logarithms are evenly spaced.
 * @param dln The step between those logarithms.
 * @param mu The order of the Bessel function.
 * @param options The `offset` and `bias` of the transform to undo.
 * @example ifht(fht([1, 2, 3], 0.1, 0), 0.1, 0) // 1, 2, 3
 */
export function ifht(a: ArrayInput, dln: number, mu: number, options?: FHTOptions): Call {
  return hankelCall('ifht', readReal('a', a), dln, mu, options);
}

function hankelCall(
  kind: HankelSpec['kind'],
  source: Source,
  dln: number,
  mu: number,
  options: FHTOptions = NO_OPTIONS,
): Call<HankelSpec> {
  checkKeys('options', options, ['offset', 'bias', ...CALL_KEYS]);
  const { offset, bias } = options;
  const spec = { kind, shape: source.shape, dln, mu, offset, bias, precision: precisionOf(options.precision, source) };
  addFilterKernels();
  return { spec, controls: options, problemOf: hankelProblem, blocksOf: rowBlocks, sources: [source] };
}
