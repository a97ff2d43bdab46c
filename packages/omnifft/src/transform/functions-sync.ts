import type { ArrayInput, NDArray } from '../array/types.js';
import { manyAxes, oneAxis, twoAxes } from './extent.js';
import { fourierCall } from './fourier-call.js';
import { type NTTOptions, nttCall, type PolymulOptions, polymulCall } from './modular-call.js';
import type {
  ChannelizeOptions,
  ConvolveOptions,
  DCTNOptions,
  DCTOptions,
  FFTNOptions,
  FFTOptions,
  ISTFTOptions,
  PoissonOptions,
  STFTOptions,
} from './options.js';
import { runSync } from './run-sync.js';
import { channelizeCall, convolutionCall, istftCall, poissonCall, stftCall } from './signal-calls.js';
import { trigCall } from './trig-call.js';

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

/** The discrete cosine transform along one axis. */
export function dct(x: ArrayInput, options?: DCTOptions): NDArray {
  return runSync(trigCall('dct', oneAxis, x, options));
}

/** The inverse of `dct`. */
export function idct(x: ArrayInput, options?: DCTOptions): NDArray {
  return runSync(trigCall('idct', oneAxis, x, options));
}

/** The discrete sine transform along one axis. */
export function dst(x: ArrayInput, options?: DCTOptions): NDArray {
  return runSync(trigCall('dst', oneAxis, x, options));
}

/** The inverse of `dst`. */
export function idst(x: ArrayInput, options?: DCTOptions): NDArray {
  return runSync(trigCall('idst', oneAxis, x, options));
}

/** `dct` over any axes, by default all. */
export function dctn(x: ArrayInput, options?: DCTNOptions): NDArray {
  return runSync(trigCall('dct', manyAxes, x, options));
}

/** `idct` over any axes, by default all. */
export function idctn(x: ArrayInput, options?: DCTNOptions): NDArray {
  return runSync(trigCall('idct', manyAxes, x, options));
}

/** `dst` over any axes, by default all. */
export function dstn(x: ArrayInput, options?: DCTNOptions): NDArray {
  return runSync(trigCall('dst', manyAxes, x, options));
}

/** `idst` over any axes, by default all. */
export function idstn(x: ArrayInput, options?: DCTNOptions): NDArray {
  return runSync(trigCall('idst', manyAxes, x, options));
}

/** The linear convolution of two arrays. */
export function convolve(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): NDArray {
  return runSync(convolutionCall('convolve', a, b, options));
}

/** The cross-correlation of two arrays: `convolve` with `b` reversed and conjugated. */
export function correlate(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): NDArray {
  return runSync(convolutionCall('correlate', a, b, options));
}

/** The spectra of windowed frames along the last axis, with shape [..., frames, ⌊nFft/2⌋ + 1]. */
export function stft(x: ArrayInput, options?: STFTOptions): NDArray {
  return runSync(stftCall(x, options));
}

/** The inverse of `stft`. Pass `length` to get back the whole signal. */
export function istft(x: ArrayInput, options?: ISTFTOptions): NDArray {
  return runSync(istftCall(x, options));
}

/** Splits the last axis into evenly spaced channels by a polyphase filter bank, with shape [..., frames, channels]. */
export function channelize(x: ArrayInput, options: ChannelizeOptions): NDArray {
  return runSync(channelizeCall(x, options));
}

/** Solves ∇²φ = f by the second-order stencil on a cell-centred grid. */
export function poisson(f: ArrayInput, options?: PoissonOptions): NDArray {
  return runSync(poissonCall(f, options));
}

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export function ntt(x: ArrayInput, options: NTTOptions): NDArray {
  return runSync(nttCall('ntt', x, options));
}

/** The inverse of `ntt`, given the same options. */
export function intt(x: ArrayInput, options: NTTOptions): NDArray {
  return runSync(nttCall('intt', x, options));
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export function polymul(a: ArrayInput, b: ArrayInput, options: PolymulOptions): NDArray {
  return runSync(polymulCall(a, b, options));
}
