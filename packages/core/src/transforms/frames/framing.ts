import type { Precision } from '../../math/ring.js';
import { binsOf } from '../../planner/recipes/rule.js';
import { checkChoice, checkFlag, checkInteger, invalid } from '../../support/checks.js';
import { FFTError } from '../../support/errors.js';
import { type Window, windowLength, windowOf } from './windows.js';

export interface FramingOptions {
  /** The length of each transform. Default: `frameLength`, or that of a window given by its values, or else 2048. */
  readonly nFft?: number;
  /** The samples in a frame and in its window, which are followed by zeros up to `nFft`. Default: `nFft`. */
  readonly frameLength?: number;
  /** Default: a quarter of `frameLength`. */
  readonly hop?: number;
  /** Default: 'hann'. */
  readonly window?: Window;
  /** Pads each end with ⌊frameLength/2⌋ samples, so that frame t is centred on sample t·hop. Default: true. */
  readonly center?: boolean;
  /** What `center` pads with, as in `numpy.pad`. Default: 'constant', which is zeros. */
  readonly padMode?: 'constant' | 'reflect' | 'edge';
  /** Adds zeros at the end, up to a whole hop, so that the last samples invert well. Default: false. */
  readonly padEnd?: boolean;
  /** The signal is complex, and a frame has all `nFft` bins, in the order of `fft`. Default: false. */
  readonly complex?: boolean;
}

export interface ShortTimeSpec extends FramingOptions {
  readonly kind: 'stft' | 'istft';
  /** The shape of the signal, for both kinds. Its last axis is time, and the others are the batch. */
  readonly shape: readonly number[];
  /** The number of frames that `istft` takes. Default: as many as `stft` makes of this shape. */
  readonly frames?: number;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export interface Framing extends Required<Omit<FramingOptions, 'window' | 'center'>> {
  /** The number of samples padded before the signal, and after it. */
  readonly lead: number;
}

export interface WindowedFraming extends Framing {
  /** It has `frameLength` values. */
  readonly window: Float64Array;
}

/** An `stft` or `istft` as plain data. The lengths of its arrays are not part of it, since a chunk has its own. */
export interface ShortTime extends WindowedFraming {
  readonly kind: ShortTimeSpec['kind'];
}

export const FRAMING_KEYS = ['nFft', 'frameLength', 'hop', 'window', 'center', 'padMode', 'padEnd', 'complex'];
/** Frames are limited because the window is computed while the problem is checked, and checking must stay quick. */
const LONGEST_FRAME = 2 ** 22;

export function checkFrameLength(name: string, value: unknown): number {
  const length = checkInteger(name, value, 1);
  if (length > LONGEST_FRAME) throw new FFTError('TOO_LARGE', `${name} is ${length}; the limit is ${LONGEST_FRAME}`);
  return length;
}

export function framingOf(options: FramingOptions): Framing {
  if (options.frameLength !== undefined) checkFrameLength('frameLength', options.frameLength);
  const { nFft = options.frameLength ?? windowLength(options.window) ?? 2048, frameLength = nFft } = options;
  checkFrameLength('nFft', nFft);
  if (frameLength > nFft) throw invalid('frameLength', `at most nFft, ${nFft}`, frameLength);
  const { hop = Math.max(1, frameLength >> 2), padMode = 'constant' } = options;
  return {
    nFft,
    frameLength,
    hop: checkInteger('hop', hop, 1),
    lead: checkFlag('center', options.center, true) ? frameLength >> 1 : 0,
    padMode: checkChoice('padMode', padMode, ['constant', 'reflect', 'edge']),
    padEnd: checkFlag('padEnd', options.padEnd),
    complex: checkFlag('complex', options.complex),
  };
}

export function windowFor({ window = 'hann' }: FramingOptions, framing: Framing): Float64Array {
  return windowOf(window, framing.frameLength, frameOption(framing));
}

/** The option that a message should name as having set the length of a frame. */
function frameOption({ nFft, frameLength }: Framing): string {
  return frameLength === nFft ? 'nFft' : 'frameLength';
}

export function binCount({ nFft, complex }: Framing): number {
  return complex ? nFft : binsOf(nFft);
}

export function signalElement({ complex }: Framing): 'interleaved' | 'scalar' {
  return complex ? 'interleaved' : 'scalar';
}

export function frameCount(framing: Framing, length: number): number {
  const { frameLength, hop, lead, padEnd } = framing;
  const hops = (length + 2 * lead - frameLength) / hop;
  if (padEnd) return 1 + Math.max(0, Math.ceil(hops));
  if (hops >= 0) return 1 + Math.floor(hops);
  throw invalid(
    "the signal's length",
    `at least ${frameOption(framing)}, ${frameLength}, when center is false`,
    length,
  );
}

/** The length of the signal that so many frames cover exactly. Without `padEnd`, no shorter one has as many. */
export function signalLength({ frameLength, hop, lead }: Framing, frames: number): number {
  return Math.max(1, frameLength + hop * (frames - 1) - 2 * lead);
}

/** For a problem's summary. Stored wisdom is keyed by this text, so an option at its default adds nothing to it. */
export function printFraming({ nFft, frameLength, hop, lead, padMode, padEnd, complex }: Framing): string {
  return [
    `nFft ${nFft}`,
    ...(frameLength < nFft ? [`frameLength ${frameLength}`] : []),
    `hop ${hop}`,
    padMode === 'constant' ? `${lead} zeros before` : `${lead} samples before by ${padMode}`,
    ...(padEnd ? ['padEnd'] : []),
    ...(complex ? ['complex'] : []),
  ].join(', ');
}
