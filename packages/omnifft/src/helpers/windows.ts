import type { ShortTimeSpec } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkFlag, checkFrameLength, checkKeys, windowOf } from '@omnifft/core/internal';
import type { NDArray } from '../arrays/types.js';

/**
 * The values of a window that `stft` names, in f64, as `scipy.signal.get_window` gives them.
 *
 * @param window A name, or a name with its parameter.
 * @param n The number of values.
 * @param options `symmetric: true` gives the form for designing filters, in place of the periodic one for spectra.
 * @example
 * getWindow('hann', 4).data; // [0, 0.5, 1, 0.5]
 * getWindow(['kaiser', 8.6], 101, { symmetric: true });
 */
export function getWindow(
  window: Exclude<ShortTimeSpec['window'], ArrayLike<number> | undefined>,
  n: number,
  options: { readonly symmetric?: boolean } = {},
): NDArray {
  checkKeys('options', options, ['symmetric']);
  if (typeof (Array.isArray(window) ? window[0] : window) !== 'string')
    throw invalid('window', 'a name, or a name with its parameter', window);
  const data = windowOf(window, checkFrameLength('n', n), 'n', checkFlag('symmetric', options.symmetric));
  return { data, shape: [n], dtype: 'float64' };
}
