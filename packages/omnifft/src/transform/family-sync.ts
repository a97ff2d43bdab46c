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
import { runSync } from './run-sync.js';
import { channelizeCall, convolutionCall, istftCall, poissonCall, stftCall } from './signal-calls.js';
import { trigCall } from './trig-call.js';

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
