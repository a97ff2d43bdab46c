import type { HilbertSpec } from '@omnifft/core';
import { checkKeys, hilbertProblem, rowBlocks } from '@omnifft/core/internal';
import { addFilterKernels } from '@omnifft/js/internal';
import { readReal } from '../arrays/real.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import { type FFTOptions, oneAxis } from '../calls/extent.js';
import { CALL_KEYS, type CallOptions, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface HilbertOptions extends CallOptions, Pick<FFTOptions, 'n' | 'axis'> {}

/**
 * The analytic signal, as `scipy.signal.hilbert`: `x` plus i times its Hilbert transform.
 *
 * @param x Real data, which is taken as one period.
 * @param options `axis`, and `n`, the length to which `x` is cut or padded with zeros.
 * @example hilbert([1, 0, -1, 0]) // 1, i, −1, −i
 */
export function hilbert(x: ArrayInput, options: HilbertOptions = NO_OPTIONS): Call {
  const source = readReal('x', x);
  checkKeys('options', options, ['n', 'axis', ...CALL_KEYS]);
  const { shape, axes } = oneAxis.read(source.shape, options, false);
  const spec: HilbertSpec = {
    kind: 'hilbert',
    shape,
    axis: axes[0],
    precision: precisionOf(options.precision, source),
  };
  addFilterKernels();
  return { spec, controls: options, problemOf: hilbertProblem, blocksOf: rowBlocks, sources: [source] };
}
