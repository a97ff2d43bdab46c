import type {
  ChannelizeSpec,
  ConvolutionSpec,
  Norm,
  PoissonSpec,
  Precision,
  ShortTimeSpec,
  TrigSpec,
} from '@omnifft/core';
import type { ArrayInput } from '../array/types.js';
import type { PlanOptions } from '../backends/options.js';

/** Where and how a call runs, as for a plan. */
export type Controls = Pick<PlanOptions, 'backend' | 'memoryLimit' | 'signal' | 'onProgress'>;

interface CallOptions extends Controls {
  /** Default: 'f32' for Float32Array data, otherwise 'f64'. */
  readonly precision?: Precision;
}

interface CommonOptions extends CallOptions {
  /** The direction that is scaled by 1/n; 'ortho' scales both by 1/√n. Default: 'backward'. */
  readonly norm?: Norm;
}

export interface FFTOptions extends CommonOptions {
  /** The transform's length; the input is cut or padded with zeros to fit. For `irfft` and `hfft`, the output's. */
  readonly n?: number;
  /** Default: -1. */
  readonly axis?: number;
}

export interface FFTNOptions extends CommonOptions {
  /** As `n`, for each of `axes`; -1 is the input's length. */
  readonly s?: number | readonly number[];
  /** Default: the last two for the `2` forms; otherwise the last `s.length`, or all without `s`. */
  readonly axes?: number | readonly number[];
}

export interface DCTOptions extends FFTOptions, Pick<TrigSpec, 'type'> {}

export interface DCTNOptions extends FFTNOptions, Pick<TrigSpec, 'type'> {}

export interface ConvolveOptions extends CallOptions, Pick<ConvolutionSpec, 'mode'> {
  /** Default: all. The others broadcast. */
  readonly axes?: number | readonly number[];
}

export interface STFTOptions extends CallOptions, Pick<ShortTimeSpec, 'nFft' | 'hop' | 'center'> {
  /** A name, a name with its parameter, or the values. Default: 'hann'. */
  readonly window?: ShortTimeSpec['window'] | ArrayInput;
}

export interface ISTFTOptions extends STFTOptions {
  /** Of the result. Default: that of the shortest signal with so many frames. */
  readonly length?: number;
}

export interface ChannelizeOptions extends CallOptions, Pick<ChannelizeSpec, 'channels'> {
  /** The real low-pass prototype. Default: a Kaiser-windowed sinc of 16 taps for each channel, with unit gain. */
  readonly taps?: ArrayInput;
}

export interface PoissonOptions extends CallOptions, Pick<PoissonSpec, 'spacing' | 'boundary'> {}
