import type { FourierSpec } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkKeys, fourierProblem, fourierSum, oneAxisProblem, rowBlocks } from '@omnifft/core/internal';
import { addSymmetricKernels } from '@omnifft/js/internal';
import { readSource } from '../arrays/source.js';
import { dtypeOf } from '../arrays/storage.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { ExtentReader, FFTNOptions, FFTOptions } from '../calls/extent.js';
import { manyAxes, oneAxis, twoAxes } from '../calls/extent.js';
import { NO_OPTIONS, precisionOf } from '../calls/options.js';

export type { FFTNOptions, FFTOptions } from '../calls/extent.js';

/** The discrete Fourier transform along one axis. */
export function fft(x: ArrayInput, options?: FFTOptions): Call {
  return oneAxisCall('fft', x, options);
}

/** The inverse of `fft`. */
export function ifft(x: ArrayInput, options?: FFTOptions): Call {
  return oneAxisCall('ifft', x, options);
}

/** The transform of real data along one axis: the ⌊n/2⌋ + 1 bins from zero frequency up. */
export function rfft(x: ArrayInput, options?: FFTOptions): Call {
  return oneAxisCall('rfft', x, options);
}

/** The inverse of `rfft`. Pass `n` to get back an odd length. */
export function irfft(x: ArrayInput, options?: FFTOptions): Call {
  return oneAxisCall('irfft', x, options);
}

/** The real spectrum of a Hermitian signal, given its first half. */
export function hfft(x: ArrayInput, options?: FFTOptions): Call {
  addSymmetricKernels();
  return oneAxisCall('hfft', x, options);
}

/** The inverse of `hfft`. */
export function ihfft(x: ArrayInput, options?: FFTOptions): Call {
  addSymmetricKernels();
  return oneAxisCall('ihfft', x, options);
}

/** `fft` over two axes, by default the last two. */
export function fft2(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('fft', twoAxes, x, options);
}

/** The inverse of `fft2`. */
export function ifft2(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('ifft', twoAxes, x, options);
}

/** The transform of real data over two axes, by default the last two. The last of them is halved. */
export function rfft2(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('rfft', twoAxes, x, options);
}

/** The inverse of `rfft2`. Pass `s` to get back an odd length. */
export function irfft2(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('irfft', twoAxes, x, options);
}

/**
 * `hfft` over two axes, by default the last two. The input holds the first half of the last of them.
 *
 * @param x Half of a signal with Hermitian symmetry.
 * @param options Pass `s` to get an odd length.
 * @example hfft2(ihfft2([[1, 2], [3, 4]])) // 1, 2, 3, 4
 */
export function hfft2(x: ArrayInput, options?: FFTNOptions): Call {
  addSymmetricKernels();
  return fourierCall('hfft', twoAxes, x, options);
}

/**
 * The inverse of `hfft2`.
 *
 * @param x A real spectrum.
 * @param options The last of `axes` is halved.
 * @example ihfft2([[1, 2], [3, 4]]) // 2.5, −0.5, −1, 0, as complex values
 */
export function ihfft2(x: ArrayInput, options?: FFTNOptions): Call {
  addSymmetricKernels();
  return fourierCall('ihfft', twoAxes, x, options);
}

/** `fft` over several axes, by default all. */
export function fftn(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('fft', manyAxes, x, options);
}

/** The inverse of `fftn`. */
export function ifftn(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('ifft', manyAxes, x, options);
}

/** The transform of real data over several axes, by default all. The last of them is halved. */
export function rfftn(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('rfft', manyAxes, x, options);
}

/** The inverse of `rfftn`. Pass `s` to get back an odd length. */
export function irfftn(x: ArrayInput, options?: FFTNOptions): Call {
  return fourierCall('irfft', manyAxes, x, options);
}

/**
 * `hfft` over several axes, by default all. The input holds the first half of the last of them.
 *
 * @param x Half of a signal with Hermitian symmetry.
 * @param options Pass `s` to get an odd length.
 * @example hfftn(ihfftn(volume), { s: volume.shape })
 */
export function hfftn(x: ArrayInput, options?: FFTNOptions): Call {
  addSymmetricKernels();
  return fourierCall('hfft', manyAxes, x, options);
}

/**
 * The inverse of `hfftn`.
 *
 * @param x A real spectrum.
 * @param options The last of `axes` is halved.
 * @example ihfftn(volume, { axes: [0, 2] })
 */
export function ihfftn(x: ArrayInput, options?: FFTNOptions): Call {
  addSymmetricKernels();
  return fourierCall('ihfft', manyAxes, x, options);
}

function oneAxisCall(kind: FourierSpec['kind'], x: unknown, options?: FFTOptions): Call {
  return callOf(oneAxisProblem, kind, oneAxis, x, options);
}

function fourierCall(
  kind: FourierSpec['kind'],
  reader: ExtentReader<FFTNOptions>,
  x: unknown,
  options?: FFTNOptions,
): Call {
  return callOf(fourierProblem, kind, reader, x, options);
}

function callOf<Options extends FFTOptions | FFTNOptions>(
  problemOf: Call<FourierSpec>['problemOf'],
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
  return { spec, controls: options, problemOf, blocksOf: rowBlocks, sumOf: fourierSum, sources: [source] };
}
