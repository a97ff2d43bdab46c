import type { MelOptions } from '@omnifft/core/internal';
import { checkFrameLength, checkKeys, MEL_KEYS, melBands, melScaleOf } from '@omnifft/core/internal';
import { allocate } from '../arrays/storage.js';
import type { NDArray } from '../arrays/types.js';

/**
 * The triangular filters that `melSpectrogram` applies, with shape [nMels, ⌊nFft/2⌋ + 1] in f64, as
 * `librosa.filters.mel` gives them. A filter that covers no bin is a row of zeros.
 *
 * @param options The scale, and `nFft`, which is 2048 by default.
 * @example
 * melFilters({ sampleRate: 16000, nFft: 400, nMels: 80 }); // Whisper's filters
 */
export function melFilters(options: MelOptions & { readonly nFft?: number } = {}): NDArray {
  checkKeys('options', options, ['nFft', ...MEL_KEYS]);
  const { nFft = 2048 } = options;
  const [scale, bins] = [melScaleOf(options), (checkFrameLength('nFft', nFft) >> 1) + 1];
  const data = allocate('Float64Array', scale.nMels * bins);
  for (const [filter, { start, length, weight }] of melBands(scale, nFft).entries()) {
    for (let offset = 0; offset < length; offset++) data[filter * bins + start + offset] = weight(offset);
  }
  return { data, shape: [scale.nMels, bins], dtype: 'float64' };
}
