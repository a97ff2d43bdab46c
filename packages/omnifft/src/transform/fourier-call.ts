import type { FourierSpec } from '@omnifft/core';
import { checkKeys, fourierProblem, invalid } from '@omnifft/core/internal';
import { readSource } from '../array/source.js';
import { dtypeOf } from '../array/storage.js';
import { type Call, NO_OPTIONS, precisionOf } from './call.js';
import type { ExtentReader } from './extent.js';
import type { FFTNOptions, FFTOptions } from './options.js';

export function fourierCall<Options extends FFTOptions | FFTNOptions>(
  kind: FourierSpec['kind'],
  reader: ExtentReader<Options>,
  x: unknown,
  options: Options = NO_OPTIONS as Options,
): Call<FourierSpec> {
  const source = readSource('x', x);
  if (options !== NO_OPTIONS) checkKeys('options', options, reader.keys);
  const { norm = 'backward' } = options;
  const { shape, axes } = reader.read(source.shape, options, kind === 'irfft' || kind === 'hfft');
  if (source.isComplex && (kind === 'rfft' || kind === 'ihfft')) {
    const expected = 'real for this transform (fft, ifft and their N-D forms take complex data)';
    throw invalid('x.dtype', expected, dtypeOf(source.storage, true));
  }
  const spec = {
    kind,
    shape,
    axes,
    norm,
    precision: precisionOf(options.precision, source),
    realInput: (kind === 'fft' || kind === 'ifft') && !source.isComplex,
  };
  return { spec, controls: options, problemOf: fourierProblem, sources: [source] };
}
