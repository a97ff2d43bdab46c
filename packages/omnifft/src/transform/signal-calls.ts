import type { ChannelizeSpec, ConvolutionSpec, PoissonSpec, ShortTimeSpec } from '@omnifft/core';
import {
  channelizeProblem,
  checkInteger,
  checkKeys,
  convolutionProblem,
  FRAMING_KEYS,
  framingOf,
  invalid,
  istftProblem,
  poissonProblem,
  signalLength,
  stftProblem,
} from '@omnifft/core/internal';
import { readCoefficients, readReal } from '../array/real.js';
import { readSource } from '../array/source.js';
import { type Call, CONTROL_KEYS, NO_OPTIONS, precisionOf } from './call.js';
import { asList } from './extent.js';
import type { ChannelizeOptions, ConvolveOptions, ISTFTOptions, PoissonOptions, STFTOptions } from './options.js';

const KEYS = ['precision', ...CONTROL_KEYS];

/** A request must share no list with the caller. */
function own<Value>(value: Value): Value {
  return Array.isArray(value) ? (value.slice() as Value) : value;
}

export function convolutionCall(
  kind: ConvolutionSpec['kind'],
  a: unknown,
  b: unknown,
  options: ConvolveOptions = NO_OPTIONS,
): Call<ConvolutionSpec> {
  const [signal, kernel] = [readSource('a', a), readSource('b', b)];
  checkKeys('options', options, ['mode', 'axes', ...KEYS]);
  const { mode } = options;
  const spec = {
    kind,
    shape: signal.shape,
    kernelShape: kernel.shape,
    mode,
    axes: own(asList(options.axes)) as number[] | undefined,
    complex: signal.isComplex || kernel.isComplex,
    precision: precisionOf(options.precision, signal, kernel),
  };
  return { spec, controls: options, problemOf: convolutionProblem, sources: [signal, kernel] };
}

function framingFields({ nFft, hop, window, center }: STFTOptions): Omit<ShortTimeSpec, 'kind' | 'shape'> {
  const isNamed = typeof window === 'string' || (Array.isArray(window) && typeof window[0] === 'string');
  const named = own(window) as ShortTimeSpec['window'];
  return { nFft, hop, center, window: window === undefined || isNamed ? named : readCoefficients('window', window) };
}

export function stftCall(x: unknown, options: STFTOptions = NO_OPTIONS): Call<ShortTimeSpec> {
  const source = readReal('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, ...KEYS]);
  const precision = precisionOf(options.precision, source);
  const spec = { kind: 'stft', shape: source.shape, ...framingFields(options), precision } as const;
  return { spec, controls: options, problemOf: stftProblem, sources: [source] };
}

export function istftCall(x: unknown, options: ISTFTOptions = NO_OPTIONS): Call<ShortTimeSpec> {
  const source = readSource('x', x);
  checkKeys('options', options, [...FRAMING_KEYS, 'length', ...KEYS]);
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

export function channelizeCall(x: unknown, options: ChannelizeOptions): Call<ChannelizeSpec> {
  const source = readSource('x', x);
  checkKeys('options', options, ['channels', 'taps', ...KEYS]);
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

export function poissonCall(f: unknown, options: PoissonOptions = NO_OPTIONS): Call<PoissonSpec> {
  const source = readReal('f', f);
  checkKeys('options', options, ['spacing', 'boundary', ...KEYS]);
  const { spacing, boundary } = options;
  const precision = precisionOf(options.precision, source);
  const spec = {
    kind: 'poisson',
    shape: source.shape,
    spacing: own(spacing),
    boundary: own(boundary),
    precision,
  } as const;
  return { spec, controls: options, problemOf: poissonProblem, sources: [source] };
}
