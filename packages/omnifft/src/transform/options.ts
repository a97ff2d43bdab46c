import type { Backend, Norm, Precision } from '@omnifft/core';

interface CommonOptions {
  /** The direction that is scaled by 1/n; 'ortho' scales both by 1/√n. Default: 'backward'. */
  readonly norm?: Norm;
  /** A name or a backend object. Default: 'auto'. */
  readonly backend?: string | Backend;
  /** Default: 'f32' for Float32Array data, otherwise 'f64'. */
  readonly precision?: Precision;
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
