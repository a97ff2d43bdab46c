import type { ConvolutionSpec } from '../transforms/convolution/problem.js';
import type { ChannelizeSpec } from '../transforms/frames/channelize.js';
import type { ShortTimeSpec } from '../transforms/frames/framing.js';
import type { PoissonSpec } from '../transforms/poisson.js';
import type { TrigSpec } from '../transforms/trig/spec.js';

export type Precision = 'f32' | 'f64' | 'f16' | 'f16x2' | 'f32x2';
export type Norm = 'backward' | 'ortho' | 'forward';

/** Strides and offsets count elements: one complex value is one element. */
export interface Placement {
  /** One for each axis; may be negative or zero. Default: row-major. */
  readonly inputStrides?: readonly number[];
  readonly inputOffset?: number;
  /** One for each axis; may be negative. Elements that they skip are left as they are. Default: row-major. */
  readonly outputStrides?: readonly number[];
  readonly outputOffset?: number;
}

export interface FourierSpec extends Placement {
  readonly kind: 'fft' | 'ifft' | 'rfft' | 'irfft' | 'hfft' | 'ihfft';
  /** For `rfft`, `irfft`, `hfft` and `ihfft`, the shape of the real array. */
  readonly shape: readonly number[];
  /** Default: all. The others are the batch. The last one listed is the axis that a real transform halves. */
  readonly axes?: readonly number[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
  /** Default: 'backward'. */
  readonly norm?: Norm;
  /** 'any' lets the plan leave the spectrum in its cheapest order, alike in plans with one shape, axes and `strategy`. */
  readonly order?: 'natural' | 'any';
  /** 'split' passes each complex array as `{ re, im }`. Default: 'interleaved'. */
  readonly layout?: 'interleaved' | 'split';
  /** For `fft` and `ifft`: the input is real, and the output is the whole spectrum. */
  readonly realInput?: boolean;
}

/** A number-theoretic transform of Uint32Arrays. Inputs are taken modulo `modulus`. */
export interface NttSpec extends Placement {
  readonly kind: 'ntt' | 'intt';
  readonly shape: readonly number[];
  /** Default: all. The others are the batch. */
  readonly axes?: readonly number[];
  /** A prime below 2³². */
  readonly modulus: number;
  /**
   * The forward transform's root, for both kinds. Its order is the length, or twice that if `negacyclic`; for several
   * axes, their least common multiple. Default: a power of the smallest primitive root.
   */
  readonly root?: number;
  /** Evaluates at the roots of x^N + 1 in place of x^N − 1. Default: false. */
  readonly negacyclic?: boolean;
}

/** Exact products of polynomials, passed as `{ a, b }`. The last axis holds coefficients, from the constant term up. */
export interface PolymulSpec {
  readonly kind: 'polymul';
  /** Of `a`. Its other axes broadcast with those of `b`. */
  readonly shape: readonly number[];
  /** Of `b`. Default: `shape`. */
  readonly otherShape?: readonly number[];
  /** A prime below 2³². Inputs are taken modulo it. */
  readonly modulus: number;
  /** 'cyclic' is modulo x^N − 1 and 'negacyclic' modulo x^N + 1, for factors of one length N. Default: 'none'. */
  readonly wrap?: 'none' | 'cyclic' | 'negacyclic';
}

/** What to compute. */
export type PlanSpec =
  FourierSpec | TrigSpec | ConvolutionSpec | ShortTimeSpec | ChannelizeSpec | PoissonSpec | NttSpec | PolymulSpec;
