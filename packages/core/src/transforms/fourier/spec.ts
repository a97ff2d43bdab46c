import type { Precision } from '../../math/ring.js';
import type { Norm } from '../../problem/fields.js';
import type { Placement } from '../../problem/layout.js';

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
  /**
   * 'any' lets the plan leave the spectrum in its cheapest order. Plans with the same shape, axes and `strategy` use
   * the same order.
   */
  readonly order?: 'natural' | 'any';
  /** 'split' passes each complex array as `{ re, im }`. Default: 'interleaved'. */
  readonly layout?: 'interleaved' | 'split';
  /** For `fft` and `ifft`: the input is real, and the output is the whole spectrum. */
  readonly realInput?: boolean;
}

/** A complex array of a plan whose layout is 'split'. */
export interface Split<Part> {
  readonly re: Part;
  readonly im: Part;
}

/** How a spec passes one of its arrays. `Real` matches the specs for which that array is real. */
type PassedAs<Spec, Real, Part> = Spec extends Real
  ? Part
  : 'layout' extends keyof Spec
    ? Spec['layout'] extends 'split'
      ? Split<Part>
      : Spec['layout'] extends 'interleaved' | undefined
        ? Part
        : Part | Split<Part>
    : never;

export type FourierInput<Spec, Part> = PassedAs<Spec, { kind: 'rfft' | 'ihfft' } | { realInput: true }, Part>;
export type FourierOutput<Spec, Part> = PassedAs<Spec, { kind: 'irfft' | 'hfft' }, Part>;
