// Spectrograms, mel spectrograms and MFCCs. Each continues the one before, within the tile that transforms a frame.

import { ZERO } from '../../ir/affine.js';
import { add, constant, im, log, max, mul, re, sqrt, times } from '../../ir/expressions.js';
import type { Expr, RealOperation } from '../../ir/nodes.js';
import { product, range } from '../../math/integers.js';
import { unitRoot } from '../../math/roots.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, GridSource, Point } from '../../planner/grid.js';
import { ONE_LINE, type Sink, type Source } from '../../planner/recipes/rule.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkElements, checkShape, packedLayout } from '../../problem/layout.js';
import { checkFlag, checkInteger, checkKeys, invalid } from '../../support/checks.js';
import type { Problem } from '../family.js';
import type { WindowedFraming } from '../frames/framing.js';
import {
  binCount,
  FRAMING_KEYS,
  frameCount,
  framingOf,
  printFraming,
  signalElement,
  windowFor,
} from '../frames/framing.js';
import { type FrameScope, forEachFrame } from '../frames/stft.js';
import { emitBands, emitMaximum, temporaryVector, type Vector } from './bands.js';
import { MEL_KEYS, type MelScale, melBands, melScaleOf } from './mel.js';
import type { FeatureSpec, MfccSpec } from './spec.js';

/** A problem as plain data. The lengths of its arrays are not part of it, since a chunk has its own. */
export interface Features extends WindowedFraming {
  readonly kind: FeatureSpec['kind'];
  readonly power: 1 | 2;
  readonly decibels: boolean;
  readonly mel?: MelScale;
  readonly topDb?: number;
}

const LEAST_DECIBELS = -100;
/** A power or a magnitude this small is below the least decibels, yet is a normal number, which `log` needs. */
const NEGLIGIBLE = 1e-11;

/** The keys of a spec, other than `kind`, `shape` and `precision`. */
export function featureKeys(kind: FeatureSpec['kind']): string[] {
  const keys = [...FRAMING_KEYS, 'power', 'decibels'];
  return kind === 'spectrogram' ? keys : [...keys, ...MEL_KEYS, ...(kind === 'mfcc' ? ['nMfcc', 'topDb'] : [])];
}

export function featureProblem(spec: FeatureSpec): Problem {
  const { kind, power = 2 } = spec;
  checkKeys('the problem', spec, ['kind', 'shape', 'precision', ...featureKeys(kind)]);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const framing = framingOf(spec);
  if (power !== 1 && power !== 2) throw invalid('power', '1 or 2', power);
  const decibels = checkFlag('decibels', spec.decibels, kind === 'mfcc');
  if (kind === 'mfcc' && !decibels) throw invalid('decibels', 'true or absent for mfcc', decibels);
  if (kind !== 'spectrogram' && framing.complex)
    throw invalid('complex', 'false, since mel filters are one-sided', true);
  const mel = kind === 'spectrogram' ? undefined : melScaleOf(spec);
  const { nMfcc = 20, topDb } = spec as MfccSpec;
  if (topDb !== undefined && !(typeof topDb === 'number' && topDb >= 0)) throw invalid('topDb', 'at least 0', topDb);

  const time = shape.length - 1;
  const rows = shape.with(time, frameCount(framing, shape[time]));
  const width = Math.min(mel?.nMels ?? binCount(framing), kind === 'mfcc' ? checkInteger('nMfcc', nMfcc, 1) : Infinity);
  const [input, output] = [packedLayout(shape, signalElement(framing)), packedLayout([...rows, width], 'scalar')];
  if (mel && topDb !== undefined) checkElements('the mel spectrogram of shape', [...rows, mel.nMels]);
  const outline: Features = { kind, ...framing, window: windowFor(spec, framing), power, decibels, mel, topDb };
  const operations: RealOperation[] = [
    ...(power === 1 ? ['sqrt' as const] : []),
    ...(decibels ? (['max', 'log'] as const) : []),
  ];
  const details = [
    `power ${power}`,
    ...(mel
      ? [`${mel.nMels} ${mel.htk ? 'HTK ' : ''}mels from ${mel.fMin} to ${mel.fMax} Hz at ${mel.sampleRate} Hz`]
      : []),
    ...(decibels ? [topDb === undefined ? 'decibels' : `the top ${topDb} decibels`] : []),
    ...(kind === 'mfcc' ? [`${width} coefficients`] : []),
  ];
  return {
    arithmetic,
    summary: `${kind} ${arithmetic.kind}, shape ${listed(shape)}, ${printFraming(framing)}, ${details.join(', ')}`,
    inputs: [input],
    outputs: [output],
    operations,
    outline,
    chunksInOnePass: true,
    emit: (draft) =>
      (topDb === undefined ? emitFeatures : emitLimitedMfcc)(outline, draft.grid(input), draft.grid(output), draft),
  };
}

export function squaredMagnitude(value: Expr): Expr {
  return add(mul(re(value), re(value)), mul(im(value), im(value)));
}

/** The features of a problem without `topDb`, in which each frame is independent of the others. */
export function emitFeatures(features: Features, signal: GridSource, result: Grid, draft: Draft): void {
  const { kind, nFft, power, decibels, mel } = features;
  forEachFrame(features, signal, result, draft, (frame) => {
    // Each step writes a row of `length` values to a sink.
    type Step = { readonly length: number; emit(sink: Sink): void };
    const stored = ({ length, emit }: Step): Vector => {
      const row = temporaryVector(frame, length);
      emit(row.sink);
      return row;
    };
    const mapped = (step: Step, change: (value: Expr) => Expr): Step => ({
      length: step.length,
      emit(sink) {
        const { source } = stored(step);
        frame.builder.map(frame.lines, step.length, (at) => sink(at, change(source(at))));
      },
    });

    const powers: Step = {
      length: binCount(features),
      emit: (sink) => frame.transform((bin, value) => sink(bin, squaredMagnitude(value))),
    };
    const spectrum = power === 1 ? mapped(powers, sqrt) : powers;
    const filtered: Step = mel
      ? { length: mel.nMels, emit: (sink) => emitBands(melBands(mel, nFft), stored(spectrum), sink, frame) }
      : spectrum;
    const levels = decibels ? mapped(filtered, (value) => inDecibels(value, power)) : filtered;
    const write: Sink = (at, value) => result.write(frame.at(at), value);
    if (kind === 'mfcc') emitCepstrum(stored(levels), result.shape[result.shape.length - 1], write, frame);
    else levels.emit(write);
  });
}

/** The problem whose result is what an MFCC takes the decibels of. */
export function melStageOf(mfcc: Features): Features {
  return { ...mfcc, kind: 'melSpectrogram', decibels: false };
}

/** With `topDb` every frame depends on the loudest, so the mel spectrogram is stored while that is found. */
function emitLimitedMfcc(mfcc: Features, signal: GridSource, result: Grid, draft: Draft): void {
  const mels = draft.temporary(result.shape.with(-1, (mfcc.mel as MelScale).nMels), true);
  emitFeatures(melStageOf(mfcc), signal, mels, draft);
  const whole = { lines: ONE_LINE, builder: draft.builder };
  // The array is packed, so a position may run on from its first row.
  const source: Source = (at) => mels.read(mels.shape.map(() => ZERO).with(-1, at));
  const peak = temporaryVector(whole, 1);
  emitMaximum({ source, length: product(mels.shape), real: true }, (value) => peak.sink(ZERO, value), whole);
  emitMfccBelow(mfcc, mels, () => peak.source(ZERO), result, draft);
}

/** The MFCCs of a stored mel spectrogram, whose greatest value is `peak`. */
export function emitMfccBelow(
  features: Features,
  mels: GridSource,
  peak: (point: Point) => Expr,
  result: Grid,
  draft: Draft,
): void {
  const last = mels.shape.length - 1;
  const { lines, at } = draft.sweep(mels, last);
  const [{ power }, fraction] = [features, leastFraction(features)];
  const emitRows = (scope: FrameScope): void => {
    const levels = temporaryVector(scope, mels.shape[last]);
    scope.builder.map(scope.lines, levels.length, (band) =>
      levels.sink(band, inDecibels(max(mels.read(at(band)), times(peak(at(ZERO)), fraction)), power)),
    );
    emitCepstrum(levels, result.shape[last], (order, value) => result.write(at(order), value), scope);
  };
  if (!draft.chooser.search.target.tile) emitRows({ lines, builder: draft.builder });
  else draft.builder.tile(lines, (builder) => emitRows({ lines: ONE_LINE, builder }));
}

/** The fraction of the greatest value of a mel spectrogram that is `topDb` below it. */
export function leastFraction({ power, topDb = Infinity }: Features): number {
  return 10 ** ((-topDb * power) / 20);
}

function inDecibels(value: Expr, power: number): Expr {
  return max(times(log(max(value, constant(NEGLIGIBLE))), 20 / power / Math.LN10), constant(LEAST_DECIBELS));
}

/** The first coefficients of the orthonormal DCT-II. So few are wanted that a product with the matrix's rows is quick. */
function emitCepstrum(levels: Vector, count: number, sink: Sink, scope: FrameScope): void {
  const { length } = levels;
  const rows = range(count).map((order) => ({
    start: 0,
    length,
    weight: (band: number) =>
      Math.sqrt((order === 0 ? 1 : 2) / length) * unitRoot(4 * length, order * (2 * band + 1))[0],
  }));
  emitBands(rows, levels, sink, scope);
}
