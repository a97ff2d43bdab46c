import type { PlanSpec } from 'omnifft';
import { seededRandom } from '../random.js';
import { type FloatPrecision, product, type Workload } from '../workload.js';
import { isSpectral, SPECTRA, spectralLength, TOP_DB } from './spectra.js';

/**
 * The workloads that are not forward DFTs. `span` is a convolution's taps, an STFT's frame, a channelizer's channels
 * or the length of a resampled signal.
 * A DCT is of type 2, a convolution is 'full', and Poisson's grid has unit spacing and Neumann walls. An `irfft`
 * has one axis, whose `shape` is that of the real result, and is scaled by 1/n.
 */
export const FAMILY = [
  ...SPECTRA,
  'irfft',
  'dct',
  'convolve',
  'hilbert',
  'resample',
  'stft',
  'channelize',
  'poisson',
] as const;
export type FamilyKind = (typeof FAMILY)[number];

const TAPS_PER_CHANNEL = 8;

export function isFamily(kind: string): kind is FamilyKind {
  return FAMILY.includes(kind as FamilyKind);
}

/**
 * A convolution's kernel, or a channelizer's prototype filter. It is seeded, so every contestant gets the same taps.
 */
export function tapsOf({ kind, span = 0 }: Workload): Float32Array {
  const random = seededRandom(0x51ed270b);
  const count = kind === 'channelize' ? TAPS_PER_CHANNEL * span : kind === 'convolve' ? span : 0;
  return new Float32Array(count).map(() => 2 * random() - 1);
}

/**
 * omnifft's spec for a workload. A convolution takes its kernel as an input and transforms it in every run, as scipy
 * does.
 */
export function specOf(workload: Workload): PlanSpec {
  const { kind, shape, span = 0 } = workload;
  const precision = workload.precision as FloatPrecision;
  if (kind === 'irfft' || kind === 'hilbert') return { kind, precision, shape };
  if (kind === 'resample') return { kind, precision, shape, num: span };
  if (kind === 'convolve') return { kind, precision, shape, kernelShape: [span], method: workload.method };
  if (kind === 'stft') return { kind, precision, shape, nFft: span };
  if (kind === 'mfcc') return { kind, precision, shape, topDb: TOP_DB };
  if (kind === 'melSpectrogram' || kind === 'welch') return { kind, precision, shape };
  if (kind === 'channelize') return { kind, precision, shape, channels: span, taps: tapsOf(workload) };
  return kind === 'poisson' ? { kind, precision, shape, boundary: 'neumann' } : { kind: 'dct', precision, shape };
}

/** The lengths of a workload's input and output, in scalars. */
export function lengthsOf({ kind, shape, span = 0 }: Workload): { input: number; output: number } {
  const points = product(shape);
  if (kind === 'irfft') return { input: 2 * (Math.floor(points / 2) + 1), output: points };
  if (kind === 'hilbert') return { input: points, output: 2 * points };
  if (kind === 'resample') return { input: points, output: span };
  if (kind === 'convolve') return { input: points, output: points + span - 1 };
  if (kind === 'stft') return { input: points, output: (1 + Math.floor(points / (span / 4))) * (span + 2) };
  if (isSpectral(kind)) return { input: points, output: spectralLength(kind, points) };
  if (kind === 'channelize') return { input: 2 * points, output: 2 * Math.ceil(points / span) * span };
  return { input: points, output: points };
}
