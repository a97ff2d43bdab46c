import type { Precision } from '../../math/ring.js';
import type { FramingOptions } from '../frames/framing.js';
import type { MelOptions } from './mel.js';

interface SignalFields {
  /** The shape of the signal. Its last axis is time, and the others are the batch. */
  readonly shape: readonly number[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export interface SpectrogramSpec extends SignalFields, FramingOptions {
  readonly kind: 'spectrogram';
  /** The power to which each bin's magnitude is raised. Default: 2. */
  readonly power?: 1 | 2;
  /** Gives 10·log₁₀ of powers, or 20·log₁₀ of magnitudes, and at least −100. Default: false. */
  readonly decibels?: boolean;
}

export interface MelSpectrogramSpec extends Omit<SpectrogramSpec, 'kind'>, MelOptions {
  readonly kind: 'melSpectrogram';
}

export interface MfccSpec extends Omit<MelSpectrogramSpec, 'kind' | 'decibels'> {
  readonly kind: 'mfcc';
  /** The coefficients are always those of decibels. */
  readonly decibels?: true;
  /** How many coefficients to keep, of the `nMels` that there are. Default: 20. */
  readonly nMfcc?: number;
  /** Raises the decibels to within this many of the greatest in the whole array. librosa's is 80. Default: no limit. */
  readonly topDb?: number;
}

export interface WelchSpec extends SignalFields, Pick<FramingOptions, 'window' | 'complex'> {
  readonly kind: 'welch';
  /** Default: 1. */
  readonly sampleRate?: number;
  /** It is cut to the signal's length. Default: that of a window given by its values, or else 256. */
  readonly frameLength?: number;
  /** Default: half of `frameLength`, rounded up. */
  readonly hop?: number;
  /** The length of each transform. Default: `frameLength`. */
  readonly nFft?: number;
  /** What is removed from each frame: its mean, its least-squares line, or nothing. Default: 'constant'. */
  readonly detrend?: 'constant' | 'linear' | false;
  /** 'density' gives V²/Hz for a signal in volts, and 'spectrum' gives V². Default: 'density'. */
  readonly scaling?: 'density' | 'spectrum';
  /** How the frames are combined. The median is corrected for its bias. Default: 'mean'. */
  readonly average?: 'mean' | 'median';
}

/** The plan takes `{ x, y }`. */
export interface CsdSpec extends Omit<WelchSpec, 'kind'> {
  readonly kind: 'csd';
  /** The shape of y, if it is not that of x. The lengths in time must be equal, and the other axes broadcast. */
  readonly otherShape?: readonly number[];
}

export type FeatureSpec = SpectrogramSpec | MelSpectrogramSpec | MfccSpec;

export type CsdInput<Spec, Part> = Spec extends { readonly kind: 'csd' }
  ? { readonly x: Part; readonly y: Part }
  : never;
