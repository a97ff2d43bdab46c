import type { ArrayInput, NDArray } from '../array/types.js';
import { manyAxes, oneAxis } from './extent.js';
import type {
  ChannelizeOptions,
  ConvolveOptions,
  DCTNOptions,
  DCTOptions,
  ISTFTOptions,
  PoissonOptions,
  STFTOptions,
} from './options.js';
import { run } from './run-async.js';
import { channelizeCall, convolutionCall, istftCall, poissonCall, stftCall } from './signal-calls.js';
import { trigCall } from './trig-call.js';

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
