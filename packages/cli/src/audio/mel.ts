import type { PlanSpec } from 'omnifft';

/** Bands from 0 Hz up, evenly spaced on HTK's mel scale. */
export interface MelBands {
  readonly count: number;
  readonly maxFrequency: number;
}

/** HTK's mels are in proportion to log(1 + hertz / this). */
export const MEL_CORNER = 700;
const MOST_PADDED = 2 ** 20;

/**
 * The bands of one frame. Their triangles have unit height, and the window is scaled by its energy, so the bands that a
 * sine at full scale falls in have power 1 together. The frame is padded until even the narrowest band covers a bin.
 */
export function melSpecOf(
  { count, maxFrequency }: MelBands,
  window: Float64Array,
  sampleRate: number,
): Extract<PlanSpec, { kind: 'melSpectrogram' }> {
  const narrowest = MEL_CORNER * Math.expm1(Math.log1p(maxFrequency / MEL_CORNER) / (count + 1));
  const nFft = Math.max(window.length, Math.min(MOST_PADDED, 2 ** Math.ceil(Math.log2(sampleRate / narrowest))));
  const scale = 2 / Math.sqrt(nFft * window.reduce((energy, value) => energy + value * value, 0));
  return {
    kind: 'melSpectrogram',
    shape: [window.length],
    nFft,
    frameLength: window.length,
    center: false,
    window: window.map((value) => value * scale),
    sampleRate,
    nMels: count,
    fMax: maxFrequency,
    htk: true,
    norm: null,
  };
}
