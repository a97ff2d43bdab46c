import type { MelSpectrogramSpec, MfccSpec, SpectrogramSpec } from '@omnifft/core/internal';
import { checkKeys, featureBlocks, featureKeys, featureProblem } from '@omnifft/core/internal';
import { addFrameKernels } from '@omnifft/js/internal';
import { readReal } from '../arrays/real.js';
import { readSource } from '../arrays/source.js';
import type { ArrayInput, Source } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import { type FramingOptions, framingFields } from '../calls/framing.js';
import { CALL_KEYS, type CallOptions, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface SpectrogramOptions extends CallOptions, FramingOptions, Pick<SpectrogramSpec, 'power' | 'decibels'> {}

export interface MelSpectrogramOptions
  extends SpectrogramOptions,
    Pick<MelSpectrogramSpec, 'sampleRate' | 'nMels' | 'fMin' | 'fMax' | 'htk' | 'norm'> {}

export interface MFCCOptions extends Omit<MelSpectrogramOptions, 'decibels'>, Pick<MfccSpec, 'nMfcc' | 'topDb'> {}

/**
 * The power in each bin of `stft`, with shape [..., frames, bins]. The complex bins are never stored.
 *
 * @param x The signal, real or complex. Axes before the last are a batch.
 * @param options Those of `stft`, with `power` and `decibels`.
 * @example
 * spectrogram(samples, { nFft: 1024, hop: 256, decibels: true });
 */
export function spectrogram(x: ArrayInput, options: SpectrogramOptions = NO_OPTIONS): Call {
  return featureCall('spectrogram', readSource('x', x), options);
}

/**
 * `spectrogram` times `melFilters`, with shape [..., frames, nMels]. It is librosa's `melspectrogram`, transposed.
 *
 * @param x The real signal. Axes before the last are a batch.
 * @param options Those of `spectrogram` and `melFilters`.
 * @example
 * melSpectrogram(samples, { sampleRate: 16000, nFft: 400, hop: 160, nMels: 80, padMode: 'reflect' });
 */
export function melSpectrogram(x: ArrayInput, options: MelSpectrogramOptions = NO_OPTIONS): Call {
  return featureCall('melSpectrogram', readReal('x', x), options);
}

/**
 * The first coefficients of the orthonormal DCT-II of the mel decibels, with shape [..., frames, nMfcc].
 *
 * @param x The real signal. Axes before the last are a batch.
 * @param options Those of `melSpectrogram`, with `nMfcc` and `topDb`.
 * @example
 * mfcc(samples, { sampleRate: 22050, nMfcc: 13, topDb: 80 }); // librosa's mfcc, transposed
 */
export function mfcc(x: ArrayInput, options: MFCCOptions = NO_OPTIONS): Call {
  return featureCall('mfcc', readReal('x', x), options);
}

function featureCall(
  kind: 'spectrogram' | 'melSpectrogram' | 'mfcc',
  source: Source,
  options: SpectrogramOptions,
): Call {
  const keys = featureKeys(kind);
  checkKeys('options', options, [...keys, ...CALL_KEYS]);
  addFrameKernels();
  const spec = {
    kind,
    shape: source.shape,
    ...Object.fromEntries(keys.map((key) => [key, options[key as keyof SpectrogramOptions]])),
    ...framingFields(options, source.isComplex),
    precision: precisionOf(options.precision, source),
  };
  return { spec, controls: options, problemOf: featureProblem, blocksOf: featureBlocks, sources: [source] };
}
