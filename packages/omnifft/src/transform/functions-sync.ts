import type { ArrayInput, NDArray } from '../array/types.js';
import { manyAxes, oneAxis, twoAxes } from './extent.js';
import { fourierCall } from './fourier-call.js';
import type { FFTNOptions, FFTOptions } from './options.js';
import { runSync } from './run-sync.js';

/** The discrete Fourier transform along one axis. */
export function fft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('fft', oneAxis, x, options));
}

/** The inverse of `fft`. */
export function ifft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('ifft', oneAxis, x, options));
}

/** The transform of real data along one axis: the ⌊n/2⌋ + 1 bins from zero frequency up. */
export function rfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('rfft', oneAxis, x, options));
}

/** The inverse of `rfft`. Pass `n` to get back an odd length. */
export function irfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('irfft', oneAxis, x, options));
}

/** The real spectrum of a Hermitian signal, given its first half. */
export function hfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('hfft', oneAxis, x, options));
}

/** The inverse of `hfft`. */
export function ihfft(x: ArrayInput, options?: FFTOptions): NDArray {
  return runSync(fourierCall('ihfft', oneAxis, x, options));
}

/** `fft` over two axes, by default the last two. */
export function fft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('fft', twoAxes, x, options));
}

/** The inverse of `fft2`. */
export function ifft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('ifft', twoAxes, x, options));
}

/** The transform of real data over two axes, by default the last two. The last of them is halved. */
export function rfft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('rfft', twoAxes, x, options));
}

/** The inverse of `rfft2`. Pass `s` to get back an odd length. */
export function irfft2(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('irfft', twoAxes, x, options));
}

/** `fft` over several axes, by default all. */
export function fftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('fft', manyAxes, x, options));
}

/** The inverse of `fftn`. */
export function ifftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('ifft', manyAxes, x, options));
}

/** The transform of real data over several axes, by default all. The last of them is halved. */
export function rfftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('rfft', manyAxes, x, options));
}

/** The inverse of `rfftn`. Pass `s` to get back an odd length. */
export function irfftn(x: ArrayInput, options?: FFTNOptions): NDArray {
  return runSync(fourierCall('irfft', manyAxes, x, options));
}
