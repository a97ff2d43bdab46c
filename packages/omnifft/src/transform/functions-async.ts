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
import { run } from './run-async.js';
import { channelizeCall, convolutionCall, istftCall, poissonCall, stftCall } from './signal-calls.js';
import { trigCall } from './trig-call.js';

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

/** The discrete cosine transform along one axis. */
export async function dct(x: ArrayInput, options?: DCTOptions): Promise<NDArray> {
  return run(trigCall('dct', oneAxis, x, options));
}

/** The inverse of `dct`. */
export async function idct(x: ArrayInput, options?: DCTOptions): Promise<NDArray> {
  return run(trigCall('idct', oneAxis, x, options));
}

/** The discrete sine transform along one axis. */
export async function dst(x: ArrayInput, options?: DCTOptions): Promise<NDArray> {
  return run(trigCall('dst', oneAxis, x, options));
}

/** The inverse of `dst`. */
export async function idst(x: ArrayInput, options?: DCTOptions): Promise<NDArray> {
  return run(trigCall('idst', oneAxis, x, options));
}

/** `dct` over any axes, by default all. */
export async function dctn(x: ArrayInput, options?: DCTNOptions): Promise<NDArray> {
  return run(trigCall('dct', manyAxes, x, options));
}

/** `idct` over any axes, by default all. */
export async function idctn(x: ArrayInput, options?: DCTNOptions): Promise<NDArray> {
  return run(trigCall('idct', manyAxes, x, options));
}

/** `dst` over any axes, by default all. */
export async function dstn(x: ArrayInput, options?: DCTNOptions): Promise<NDArray> {
  return run(trigCall('dst', manyAxes, x, options));
}

/** `idst` over any axes, by default all. */
export async function idstn(x: ArrayInput, options?: DCTNOptions): Promise<NDArray> {
  return run(trigCall('idst', manyAxes, x, options));
}

/** The linear convolution of two arrays. */
export async function convolve(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): Promise<NDArray> {
  return run(convolutionCall('convolve', a, b, options));
}

/** The cross-correlation of two arrays: `convolve` with `b` reversed and conjugated. */
export async function correlate(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): Promise<NDArray> {
  return run(convolutionCall('correlate', a, b, options));
}

/** The spectra of windowed frames along the last axis, with shape [..., frames, ⌊nFft/2⌋ + 1]. */
export async function stft(x: ArrayInput, options?: STFTOptions): Promise<NDArray> {
  return run(stftCall(x, options));
}

/** The inverse of `stft`. Pass `length` to get back the whole signal. */
export async function istft(x: ArrayInput, options?: ISTFTOptions): Promise<NDArray> {
  return run(istftCall(x, options));
}

/** Splits the last axis into evenly spaced channels by a polyphase filter bank, with shape [..., frames, channels]. */
export async function channelize(x: ArrayInput, options: ChannelizeOptions): Promise<NDArray> {
  return run(channelizeCall(x, options));
}

/** Solves ∇²φ = f by the second-order stencil on a cell-centred grid. */
export async function poisson(f: ArrayInput, options?: PoissonOptions): Promise<NDArray> {
  return run(poissonCall(f, options));
}

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export async function ntt(x: ArrayInput, options: NTTOptions): Promise<NDArray> {
  return run(nttCall('ntt', x, options));
}

/** The inverse of `ntt`, given the same options. */
export async function intt(x: ArrayInput, options: NTTOptions): Promise<NDArray> {
  return run(nttCall('intt', x, options));
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export async function polymul(a: ArrayInput, b: ArrayInput, options: PolymulOptions): Promise<NDArray> {
  return run(polymulCall(a, b, options));
}
