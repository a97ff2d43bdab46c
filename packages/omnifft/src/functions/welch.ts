import type { CsdSpec, WelchSpec } from '@omnifft/core/internal';
import { checkKeys, WELCH_KEYS, welchBlocks, welchFraming, welchProblem } from '@omnifft/core/internal';
import { addFrameKernels } from '@omnifft/js/internal';
import { readSource } from '../arrays/source.js';
import type { ArrayInput, NDArray, Source } from '../arrays/types.js';
import type { FinishedCall } from '../calls/finished-call.js';
import { type FramingOptions, readWindow } from '../calls/framing.js';
import { CALL_KEYS, type CallOptions, NO_OPTIONS, precisionOf } from '../calls/options.js';
import { fftfreq, rfftfreq } from '../helpers/frequencies.js';

export interface WelchOptions
  extends CallOptions,
    Pick<FramingOptions, 'window'>,
    Omit<WelchSpec, 'kind' | 'shape' | 'precision' | 'window'> {}

/** An estimate of a spectrum, as `welch` and `csd` give it. */
export interface SpectralEstimate {
  /** The frequency of each bin, in the units of `sampleRate`, and always in f64. */
  frequencies: NDArray;
  /** It has the shape [..., bins]. */
  values: NDArray;
}

/**
 * The power spectral density along the last axis by Welch's method, as `scipy.signal.welch` gives it. It is one-sided
 * for a real signal, and two-sided in the order of `fft` for a complex one.
 *
 * @param x The signal. Axes before the last are a batch.
 * @param options The framing, `detrend`, `scaling` and `average`, with scipy's defaults.
 * @example
 * welch(volts, { sampleRate: 48000, frameLength: 4096 }); // { frequencies } in Hz, and { values } in V²/Hz
 */
export function welch(x: ArrayInput, options: WelchOptions = NO_OPTIONS): FinishedCall<SpectralEstimate> {
  const source = readSource('x', x);
  return welchCall({ kind: 'welch', shape: source.shape, ...fieldsOf(options, source) }, [source], options);
}

/**
 * The cross spectral density, which is the average of conj(X)·Y over the frames, as `scipy.signal.csd` gives it.
 *
 * @param x The first signal. Axes before the last are a batch.
 * @param y The second. The batches are broadcast together, and the shorter signal is followed by zeros.
 * @param options Those of `welch`.
 * @example
 * csd(input, output, { sampleRate: 1000, frameLength: 512 });
 */
export function csd(x: ArrayInput, y: ArrayInput, options: WelchOptions = NO_OPTIONS): FinishedCall<SpectralEstimate> {
  const given = [readSource('x', x), readSource('y', y)];
  const sources = given.map((source) => withRank(source, Math.max(...given.map(({ shape }) => shape.length))));
  const length = Math.max(...given.map(({ shape }) => shape[shape.length - 1]));
  const [shape, otherShape] = sources.map((source) => source.shape.with(-1, length));
  return welchCall({ kind: 'csd', shape, otherShape, ...fieldsOf(options, given[0], given[1]) }, sources, options);
}

function fieldsOf(options: WelchOptions, x: Source, y = x): Omit<WelchSpec, 'kind' | 'shape'> {
  checkKeys('options', options, [...WELCH_KEYS, ...CALL_KEYS]);
  addFrameKernels();
  const {
    sampleRate,
    frameLength,
    hop,
    nFft,
    detrend,
    scaling,
    average,
    complex = x.isComplex || y.isComplex,
  } = options;
  const [window, precision] = [readWindow(options.window), precisionOf(options.precision, x, y)];
  return { sampleRate, frameLength, hop, nFft, window, detrend, scaling, average, complex, precision };
}

function welchCall(
  spec: WelchSpec | CsdSpec,
  sources: readonly Source[],
  controls: CallOptions,
): FinishedCall<SpectralEstimate> {
  const finish = (values: NDArray): SpectralEstimate => {
    const { nFft, complex } = welchFraming(spec);
    return { frequencies: (complex ? fftfreq : rfftfreq)(nFft, 1 / (spec.sampleRate ?? 1)), values };
  };
  const blocksOf = spec.kind === 'welch' ? welchBlocks : undefined;
  return { spec, controls, problemOf: welchProblem, blocksOf, sources, finish };
}

/** The same values, with leading axes of length 1 up to this rank. */
function withRank(source: Source, rank: number): Source {
  const { data, shape, layout } = source;
  if (shape.length === rank) return source;
  const wider = {
    ...source,
    shape: [1, ...shape],
    data: layout === 'nested' ? [data] : data,
    layout: typeof layout === 'object' ? { ...layout, strides: [0, ...layout.strides] } : layout,
  };
  return withRank(wider, rank);
}
