import type { ChannelizeSpec, ShortTimeSpec } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  channelizeProblem,
  checkInteger,
  checkKeys,
  FRAMING_KEYS,
  framingOf,
  istftProblem,
  signalLength,
  stftProblem,
} from '@omnifft/core/internal';
import { readCoefficients, readReal } from '../arrays/real.js';
import { readSource } from '../arrays/source.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { CallOptions } from '../calls/options.js';
import { CALL_KEYS, copied, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface STFTOptions extends CallOptions, Pick<ShortTimeSpec, 'nFft' | 'hop' | 'center'> {
  /** A name, a name with its parameter, or the values. Default: 'hann'. */
  readonly window?: ShortTimeSpec['window'] | ArrayInput;
}

export interface ISTFTOptions extends STFTOptions {
  /** Of the result. Default: that of the shortest signal with so many frames. */
  readonly length?: number;
}

export interface ChannelizeOptions extends CallOptions, Pick<ChannelizeSpec, 'channels'> {
  /** The real low-pass prototype. Default: a Kaiser-windowed sinc of 16 taps for each channel, with unit gain. */
  readonly taps?: ArrayInput;
}

/** The spectra of windowed frames along the last axis, with shape [..., frames, ⌊nFft/2⌋ + 1]. */
export function stft(x: ArrayInput, options: STFTOptions = NO_OPTIONS): Call {
  const source = readReal('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, ...CALL_KEYS]);
  const precision = precisionOf(options.precision, source);
  const spec = { kind: 'stft', shape: source.shape, ...framingFields(options), precision } as const;
  return { spec, controls: options, problemOf: stftProblem, sources: [source] };
}

/** The inverse of `stft`. Pass `length` to get back the whole signal. */
export function istft(x: ArrayInput, options: ISTFTOptions = NO_OPTIONS): Call {
  const source = readSource('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, 'length', ...CALL_KEYS]);
  if (source.shape.length < 2) throw invalid('the shape of x', '[..., frames, bins]', source.shape);
  const [frames, bins] = source.shape.slice(-2);
  const fields = framingFields(options);
  // A window given by its values tells whether the frames were odd.
  const isOdd = fields.window instanceof Float64Array && fields.window.length === 2 * bins - 1;
  const { nFft = Math.max(1, 2 * (bins - 1) + Number(isOdd)) } = fields;
  const framing = framingOf({ ...fields, nFft });
  if ((nFft >> 1) + 1 !== bins) throw invalid('nFft', `${2 * bins - 2} or ${2 * bins - 1} for ${bins} bins`, nFft);

  const { length = signalLength(framing, frames) } = options;
  const shape = [...source.shape.slice(0, -2), checkInteger('length', length, 1)];
  const precision = precisionOf(options.precision, source);
  const spec = { kind: 'istft', shape, frames, ...fields, nFft, precision } as const;
  return { spec, controls: options, problemOf: istftProblem, sources: [source] };
}

/** Splits the last axis into evenly spaced channels by a polyphase filter bank, with shape [..., frames, channels]. */
export function channelize(x: ArrayInput, options: ChannelizeOptions): Call {
  const source = readSource('x', x);
  checkKeys('options', options, ['channels', 'taps', ...CALL_KEYS]);
  const { channels, taps } = options;
  const spec = {
    kind: 'channelize',
    shape: source.shape,
    channels,
    taps: taps === undefined ? undefined : readCoefficients('taps', taps),
    realInput: !source.isComplex,
    precision: precisionOf(options.precision, source),
  } as const;
  return { spec, controls: options, problemOf: channelizeProblem, sources: [source] };
}

function framingFields({ nFft, hop, window, center }: STFTOptions): Omit<ShortTimeSpec, 'kind' | 'shape'> {
  const isNamed = typeof window === 'string' || (Array.isArray(window) && typeof window[0] === 'string');
  const named = copied(window) as ShortTimeSpec['window'];
  return { nFft, hop, center, window: window === undefined || isNamed ? named : readCoefficients('window', window) };
}
