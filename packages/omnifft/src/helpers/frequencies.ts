import { invalid } from '@omnifft/core/backend';
import { checkInteger } from '@omnifft/core/internal';
import { allocate } from '../arrays/storage.js';
import type { NDArray } from '../arrays/types.js';
import { soleOption } from './sole-option.js';

/** The frequency of each bin of an `fft` of `n` samples that are `d` apart (default 1). */
export function fftfreq(n: number, d?: number | { readonly d?: number }): NDArray {
  const step = binWidth(n, d);
  const data = allocate('Float64Array', n);
  for (let bin = 0; bin < n; bin++) data[bin] = (2 * bin < n ? bin : bin - n) * step;
  return { data, shape: [n], dtype: 'float64' };
}

/** The frequency of each bin of an `rfft` of `n` samples that are `d` apart (default 1). */
export function rfftfreq(n: number, d?: number | { readonly d?: number }): NDArray {
  const step = binWidth(n, d);
  const bins = Math.floor(n / 2) + 1;
  const data = allocate('Float64Array', bins);
  for (let bin = 0; bin < bins; bin++) data[bin] = bin * step;
  return { data, shape: [bins], dtype: 'float64' };
}

function binWidth(n: number, argument: unknown): number {
  checkInteger('n', n, 1);
  const d = soleOption('d', argument, 1);
  if (typeof d !== 'number' || !Number.isFinite(d) || d === 0) throw invalid('d', 'a finite number other than 0', d);
  return 1 / (n * d);
}
