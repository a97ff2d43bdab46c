import type { ChannelizeSpec } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  binCount,
  channelizeBlocks,
  channelizeProblem,
  checkInteger,
  checkKeys,
  FRAMING_KEYS,
  frameBlocks,
  framingOf,
  istftBlocks,
  istftProblem,
  signalLength,
  stftProblem,
} from '@omnifft/core/internal';
import { addFrameKernels } from '@omnifft/js/internal';
import { readCoefficients } from '../arrays/real.js';
import { readSource } from '../arrays/source.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import { type FramingOptions, framingFields } from '../calls/framing.js';
import type { CallOptions } from '../calls/options.js';
import { CALL_KEYS, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface STFTOptions extends CallOptions, FramingOptions {}

export interface ISTFTOptions extends STFTOptions {
  /** Of the result. Default: that of the signal that the frames cover exactly, with any zeros that `padEnd` added. */
  readonly length?: number;
}

export interface ChannelizeOptions extends CallOptions, Pick<ChannelizeSpec, 'channels'> {
  /** The real low-pass prototype. Default: a Kaiser-windowed sinc of 16 taps for each channel, with unit gain. */
  readonly taps?: ArrayInput;
}

/**
 * The spectra of windowed frames along the last axis, with shape [..., frames, bins]. A real signal has ⌊nFft/2⌋ + 1
 * bins, and a complex one has all `nFft`.
 *
 * @param x The signal. Axes before the last are a batch.
 * @param options The framing. Give `padEnd: true` if the frames are to be inverted.
 * @example
 * stft(samples, { nFft: 512, frameLength: 400, hop: 160, padMode: 'reflect' });
 */
export function stft(x: ArrayInput, options: STFTOptions = NO_OPTIONS): Call {
  const source = readSource('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, ...CALL_KEYS]);
  addFrameKernels();
  const precision = precisionOf(options.precision, source);
  const spec = { kind: 'stft', shape: source.shape, ...framingFields(options, source.isComplex), precision } as const;
  return { spec, controls: options, problemOf: stftProblem, blocksOf: frameBlocks, sources: [source] };
}

/**
 * The inverse of `stft`.
 *
 * @param x The spectra, with shape [..., frames, bins].
 * @param options The framing that made them, with `complex: true` if the signal was complex, and the signal's `length`.
 * @example
 * // Without padEnd, the last samples may lie under only the faint edge of one window, or under none.
 * const framing = { nFft: 1024, padEnd: true };
 * istft(stft(samples, framing), { ...framing, length: samples.length });
 */
export function istft(x: ArrayInput, options: ISTFTOptions = NO_OPTIONS): Call {
  const source = readSource('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, 'length', ...CALL_KEYS]);
  addFrameKernels();
  if (source.shape.length < 2) throw invalid('the shape of x', '[..., frames, bins]', source.shape);
  const [frames, bins] = source.shape.slice(-2);
  const fields = framingFields(options);
  // The length of a frame, or of a window given by its values, tells whether the transforms were odd.
  const isOdd =
    (fields.frameLength ?? (fields.window instanceof Float64Array && fields.window.length)) === 2 * bins - 1;
  const { nFft = fields.complex ? bins : Math.max(1, 2 * (bins - 1) + Number(isOdd)) } = fields;
  const framing = framingOf({ ...fields, nFft });
  if (binCount(framing) !== bins) {
    const real = `${2 * bins - 2} or ${2 * bins - 1} for ${bins} bins${nFft === bins ? ', unless complex is true' : ''}`;
    throw invalid('nFft', framing.complex ? `${bins} for ${bins} bins of a complex signal` : real, nFft);
  }

  const { length = signalLength(framing, frames) } = options;
  const shape = [...source.shape.slice(0, -2), checkInteger('length', length, 1)];
  const precision = precisionOf(options.precision, source);
  const spec = { kind: 'istft', shape, frames, ...fields, nFft, precision } as const;
  return { spec, controls: options, problemOf: istftProblem, blocksOf: istftBlocks, sources: [source] };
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
  return { spec, controls: options, problemOf: channelizeProblem, blocksOf: channelizeBlocks, sources: [source] };
}
