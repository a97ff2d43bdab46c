import type { ArrayInput, NDArray } from '../array/types.js';
import { manyAxes, oneAxis, twoAxes } from './extent.js';
import { fourierCall } from './fourier-call.js';
import type { FFTNOptions, FFTOptions } from './options.js';
import { run } from './run-async.js';

/** The discrete Fourier transform along one axis. */
export async function fft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('fft', oneAxis, x, options));
}

/** The inverse of `fft`. */
export async function ifft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('ifft', oneAxis, x, options));
}

/** The transform of real data along one axis: the ⌊n/2⌋ + 1 bins from zero frequency up. */
export async function rfft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('rfft', oneAxis, x, options));
}

/** The inverse of `rfft`. Pass `n` to get back an odd length. */
export async function irfft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('irfft', oneAxis, x, options));
}

/** The real spectrum of a Hermitian signal, given its first half. */
export async function hfft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('hfft', oneAxis, x, options));
}

/** The inverse of `hfft`. */
export async function ihfft(x: ArrayInput, options?: FFTOptions): Promise<NDArray> {
  return run(fourierCall('ihfft', oneAxis, x, options));
}

/** `fft` over two axes, by default the last two. */
export async function fft2(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('fft', twoAxes, x, options));
}

/** The inverse of `fft2`. */
export async function ifft2(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('ifft', twoAxes, x, options));
}

/** The transform of real data over two axes, by default the last two. The last of them is halved. */
export async function rfft2(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('rfft', twoAxes, x, options));
}

/** The inverse of `rfft2`. Pass `s` to get back an odd length. */
export async function irfft2(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('irfft', twoAxes, x, options));
}

/** `fft` over several axes, by default all. */
export async function fftn(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('fft', manyAxes, x, options));
}

/** The inverse of `fftn`. */
export async function ifftn(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('ifft', manyAxes, x, options));
}

/** The transform of real data over several axes, by default all. The last of them is halved. */
export async function rfftn(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('rfft', manyAxes, x, options));
}

/** The inverse of `rfftn`. Pass `s` to get back an odd length. */
export async function irfftn(x: ArrayInput, options?: FFTNOptions): Promise<NDArray> {
  return run(fourierCall('irfft', manyAxes, x, options));
}
