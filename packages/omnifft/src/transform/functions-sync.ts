import type { ArrayInput, NDArray } from '../array/types.js';
import type { FFTNOptions, FFTOptions } from './options.js';
import { manyAxes, oneAxis, twoAxes } from './request.js';
import { transformSync } from './run-sync.js';

/** The discrete Fourier transform along one axis. */
export function fft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('fft', oneAxis, x, options);
}

/** The inverse of `fft`. */
export function ifft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('ifft', oneAxis, x, options);
}

/** The transform of real data along one axis: the ⌊n/2⌋ + 1 bins from zero frequency up. */
export function rfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('rfft', oneAxis, x, options);
}

/** The inverse of `rfft`. Pass `n` to get back an odd length. */
export function irfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('irfft', oneAxis, x, options);
}

/** The real spectrum of a Hermitian signal, given its first half. */
export function hfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('hfft', oneAxis, x, options);
}

/** The inverse of `hfft`. */
export function ihfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return transformSync('ihfft', oneAxis, x, options);
}

/** `fft` over two axes, by default the last two. */
export function fft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('fft', twoAxes, x, options);
}

/** The inverse of `fft2`. */
export function ifft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('ifft', twoAxes, x, options);
}

/** The transform of real data over two axes, by default the last two. The last of them is halved. */
export function rfft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('rfft', twoAxes, x, options);
}

/** The inverse of `rfft2`. Pass `s` to get back an odd length. */
export function irfft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('irfft', twoAxes, x, options);
}

/** `fft` over several axes, by default all. */
export function fftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('fft', manyAxes, x, options);
}

/** The inverse of `fftn`. */
export function ifftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('ifft', manyAxes, x, options);
}

/** The transform of real data over several axes, by default all. The last of them is halved. */
export function rfftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('rfft', manyAxes, x, options);
}

/** The inverse of `rfftn`. Pass `s` to get back an odd length. */
export function irfftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return transformSync('irfft', manyAxes, x, options);
}
