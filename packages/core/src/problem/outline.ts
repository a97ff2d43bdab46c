import type { LinearConvolution } from '../transforms/convolution/emit.js';
import type { Fourier } from '../transforms/fourier.js';
import type { PoissonAxis } from '../transforms/poisson.js';
import type { TrigSpec } from '../transforms/trig/spec.js';

export type Trigonometric = Required<Pick<TrigSpec, 'kind' | 'type' | 'axes' | 'norm'>>;

export interface Convolution extends Pick<LinearConvolution, 'spans' | 'real' | 'isCorrelation'> {
  /** If it is fixed. */
  readonly kernel?: Float64Array;
}

/** What a problem computes, as plain data from which `large/passes` can take it apart. */
export type Outline =
  | ({ readonly family: 'fourier' } & Fourier)
  | ({ readonly family: 'trig' } & Trigonometric)
  | ({ readonly family: 'convolution' } & Convolution)
  | { readonly family: 'poisson'; readonly axes: readonly PoissonAxis[] };
