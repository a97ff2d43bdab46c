import type { Precision } from '../../math/ring.js';
import { checkFlag, checkInteger, invalid } from '../../support/checks.js';
import { FFTError } from '../../support/errors.js';
import { type Window, windowLength, windowOf } from './windows.js';

interface FramingOptions {
  /** The length of a frame. Default: that of a window given by its values, otherwise 2048. */
  readonly nFft?: number;
  /** Default: a quarter of `nFft`. */
  readonly hop?: number;
  /** Default: 'hann'. */
  readonly window?: Window;
  /** Pads the signal with ⌊nFft/2⌋ zeros on each end, so that frame t is centred on sample t·hop. Default: true. */
  readonly center?: boolean;
}

export interface ShortTimeSpec extends FramingOptions {
  readonly kind: 'stft' | 'istft';
  /** The shape of the real signal, for both kinds. Its last axis is time, and the others are the batch. */
  readonly shape: readonly number[];
  /** The number of frames that `istft` takes. Default: as many as `stft` makes of this shape. */
  readonly frames?: number;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export interface Framing {
  readonly nFft: number;
  readonly hop: number;
  /** The number of zeros padded before the signal. */
  readonly lead: number;
}

/** An `stft` or `istft` as plain data. The lengths of its arrays are not part of it, since a chunk has its own. */
export interface ShortTime extends Framing {
  readonly kind: ShortTimeSpec['kind'];
  readonly window: Float64Array;
}

export const FRAMING_KEYS = ['nFft', 'hop', 'window', 'center'];
/** Frames are limited because the window is computed while the problem is checked, and checking must stay quick. */
const LONGEST_FRAME = 2 ** 22;

export function framingOf(options: FramingOptions): Framing {
  const { nFft = windowLength(options.window) ?? 2048 } = options;
  checkInteger('nFft', nFft, 1);
  if (nFft > LONGEST_FRAME) throw new FFTError('TOO_LARGE', `nFft is ${nFft}; the limit is ${LONGEST_FRAME}`);
  const { hop = Math.max(1, nFft >> 2) } = options;
  return { nFft, hop: checkInteger('hop', hop, 1), lead: checkFlag('center', options.center, true) ? nFft >> 1 : 0 };
}

export function windowFor({ window = 'hann' }: FramingOptions, { nFft }: Framing): Float64Array {
  return windowOf(window, nFft);
}

export function frameCount({ nFft, hop, lead }: Framing, length: number): number {
  if (length + 2 * lead >= nFft) return 1 + Math.floor((length + 2 * lead - nFft) / hop);
  throw invalid("the signal's length", `at least nFft, ${nFft}, when center is false`, length);
}

/** The length of the shortest signal that has so many frames. */
export function signalLength({ nFft, hop, lead }: Framing, frames: number): number {
  return Math.max(1, nFft + hop * (frames - 1) - 2 * lead);
}
