// The workloads that take powers, all with the defaults of librosa or scipy, and their definitions by direct sums.

import { rootsOfUnity } from '../check/direct-sum.js';
import type { Samples } from '../workload.js';

export const SPECTRA = ['melSpectrogram', 'mfcc', 'welch'] as const;
export type SpectralKind = (typeof SPECTRA)[number];

export const MEL = { sampleRate: 22_050, nFft: 2048, hop: 512, bands: 128, coefficients: 20 };
/** librosa's `mfcc` always looks for the loudest band, so omnifft's is asked to as well. It changes nothing in noise. */
export const TOP_DB = 80;
const WELCH_FRAME = 256;

export function isSpectral(kind: string): kind is SpectralKind {
  return SPECTRA.includes(kind as SpectralKind);
}

export function spectralLength(kind: SpectralKind, samples: number): number {
  if (kind === 'welch') return WELCH_FRAME / 2 + 1;
  return (1 + Math.floor(samples / MEL.hop)) * (kind === 'mfcc' ? MEL.coefficients : MEL.bands);
}

/** The scalar at `position` of the result. */
export function spectralValue(kind: SpectralKind, x: Samples, position: number): number {
  if (kind === 'welch') return density(x, position);
  const width = kind === 'mfcc' ? MEL.coefficients : MEL.bands;
  const [start, column] = [Math.floor(position / width) * MEL.hop - MEL.nFft / 2, position % width];
  const frame = new Float64Array(MEL.nFft).map((_, at) => x[start + at] ?? 0);
  const roots = rootsOfUnity(MEL.nFft);
  if (kind === 'melSpectrogram') return melBand(frame, roots, column);
  let total = 0;
  for (let band = 0; band < MEL.bands; band++)
    total += 10 * Math.log10(melBand(frame, roots, band)) * Math.cos((Math.PI * column * (band + 0.5)) / MEL.bands);
  return total * Math.sqrt((column === 0 ? 1 : 2) / MEL.bands);
}

/** The power in one bin of a frame under a Hann window, after `mean` is taken from each sample. */
function binPower(frame: Samples, roots: Float64Array, bin: number, mean = 0): number {
  let [re, im] = [0, 0];
  for (let at = 0; at < frame.length; at++) {
    const [value, root] = [((frame[at] - mean) * (1 - roots[2 * at])) / 2, 2 * ((at * bin) % frame.length)];
    re += value * roots[root];
    im += value * roots[root + 1];
  }
  return re * re + im * im;
}

function melBand(frame: Samples, roots: Float64Array, band: number): number {
  const [step, binWidth] = [Math.log(6.4) / 27, MEL.sampleRate / MEL.nFft];
  const top = 15 + Math.log(MEL.sampleRate / 2000) / step;
  const [low, peak, high] = [0, 1, 2]
    .map((edge) => (top * (band + edge)) / (MEL.bands + 1))
    .map((mel) => (mel < 15 ? (200 * mel) / 3 : 1000 * Math.exp(step * (mel - 15))));
  let total = 0;
  for (let bin = Math.ceil(low / binWidth); bin * binWidth < high; bin++) {
    const height = Math.min((bin * binWidth - low) / (peak - low), (high - bin * binWidth) / (high - peak));
    total += height * binPower(frame, roots, bin);
  }
  return (2 * total) / (high - low);
}

function density(x: Samples, bin: number): number {
  const roots = rootsOfUnity(WELCH_FRAME);
  let [total, frames] = [0, 0];
  for (let start = 0; start + WELCH_FRAME <= x.length; start += WELCH_FRAME / 2, frames++) {
    const frame = new Float64Array(x.subarray(start, start + WELCH_FRAME));
    total += binPower(frame, roots, bin, frame.reduce((a, b) => a + b) / WELCH_FRAME);
  }
  const windowEnergy = (3 * WELCH_FRAME) / 8;
  return ((bin % (WELCH_FRAME / 2) === 0 ? 1 : 2) * total) / frames / windowEnergy;
}
