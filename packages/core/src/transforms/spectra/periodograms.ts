import { along, type Index, scaled, sum, ZERO } from '../../ir/affine.js';
import { conj, entry, filled, mul, realTable, sub } from '../../ir/expressions.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, GridSource } from '../../planner/grid.js';
import type { Recipe } from '../../planner/recipes/recipe.js';
import { ONE_LINE, type Sink, type Source, withInner } from '../../planner/recipes/rule.js';
import { insideTile } from '../../planner/rules/tile.js';
import { binCount, type WindowedFraming } from '../frames/framing.js';
import { type FrameScope, transformFrame } from '../frames/stft.js';
import { type Band, emitBands, emitSum, temporaryVector } from './bands.js';
import { squaredMagnitude } from './features.js';
import { emitMedian } from './median.js';
import type { WelchSpec } from './spec.js';

/** The periodograms of a signal's first frames, which have no padding, and how to combine them. */
export interface Periodograms extends WindowedFraming, Required<Pick<WelchSpec, 'detrend' | 'average'>> {
  readonly frames: number;
  /** What the sum or the median is multiplied by. */
  readonly factor: number;
}

/** The rows that are summed at a time: many if they are short, and fewer if those would not stay in cache. */
const rowsAtATime = (bins: number): number => (bins <= 2 ** 11 ? 64 : 8);

/** Combines the periodograms of one signal, or the cross-periodograms of two, into a row of `result` for each line. */
export function emitAverage(
  periodograms: Periodograms,
  signals: readonly GridSource[],
  result: Grid,
  draft: Draft,
): void {
  const { nFft, hop, frames, complex, factor } = periodograms;
  const [time, bins, real] = [result.shape.length - 1, binCount(periodograms), signals.length === 1];
  const { lines, at, width } = draft.sweep(result, time);
  const nests = draft.chooser.search.target.tile?.nests;
  const everyFrame = { ...lines, outer: [...lines.outer, { name: 'f', extent: frames }] };
  const recipe = draft.chooser.transform({ axis: time, lines: everyFrame, width, at }, nFft, !complex);

  /** Writes the periodograms of `count` frames to consecutive rows. */
  const emitRows = (first: Index, count: number, rows: Sink, scope: FrameScope): void => {
    const frame = scope.builder.loop('f', count);
    const start = scaled(sum(first, along(frame)), hop);
    const samples = signals.map(
      (signal): Source =>
        (position) =>
          signal.read(at(sum(start, position))),
    );
    const sink: Sink = (bin, value) => rows(sum(along(frame, bins), bin), value);
    insideTile(recipe, { ...scope.lines, outer: [...scope.lines.outer, frame] }, scope.builder, (body, own, builder) =>
      emitPeriodogram(periodograms, body, samples, sink, { lines: own, builder }),
    );
  };

  /**
   * Sums `count` periodograms. Where tiles nest, a few rows each take the sum of a run of frames, which a tile finds in
   * the same way. The memory then grows only with the logarithm of the count.
   */
  const emitTotal = (first: Index, count: number, sink: Sink, scope: FrameScope): void => {
    let run = 1;
    while (nests && run * rowsAtATime(bins) < count) run *= rowsAtATime(bins);
    const [whole, length] = [Math.floor(count / run), Math.ceil(count / run)];
    const rows = temporaryVector(scope, length * bins, real);
    const rowSink =
      (row: Index): Sink =>
      (bin, value) =>
        rows.sink(sum(scaled(row, bins), bin), value);
    if (run === 1) emitRows(first, count, rows.sink, scope);
    else {
      const row = scope.builder.loop('r', whole);
      scope.builder.tile({ ...scope.lines, outer: [...scope.lines.outer, row] }, (builder) =>
        emitTotal(sum(first, along(row, run)), run, rowSink(along(row)), { lines: ONE_LINE, builder }),
      );
      if (whole < length) emitTotal(sum(first, whole * run), count - whole * run, rowSink(sum(whole)), scope);
    }
    const bin = scope.builder.loop('k', bins);
    const column = { source: (row: Index) => rows.source(sum(scaled(row, bins), along(bin))), length, real };
    emitSum(column, (total) => sink(along(bin), total), { ...scope, lines: withInner(scope.lines, bin) });
  };

  const emitLine = (scope: FrameScope): void => {
    const combined = temporaryVector(scope, bins, real);
    if (periodograms.average === 'mean') emitTotal(ZERO, frames, combined.sink, scope);
    else {
      const rows = temporaryVector(scope, frames * bins, real);
      emitRows(ZERO, frames, rows.sink, scope);
      const bin = scope.builder.loop('k', bins);
      const column = { source: (row: Index) => rows.source(sum(scaled(row, bins), along(bin))), length: frames, real };
      emitMedian(column, (median) => combined.sink(along(bin), median), {
        ...scope,
        lines: withInner(scope.lines, bin),
      });
    }
    // In a one-sided spectrum, a bin also stands for its negative frequency, unless it is its own mirror image.
    const weights = realTable('sides', bins, () =>
      filled(new Float64Array(bins), (bin) => (complex || bin === 0 || 2 * bin === nFft ? factor : 2 * factor)),
    );
    scope.builder.map(scope.lines, bins, (bin) =>
      result.write(at(bin), mul(combined.source(bin), entry(weights, bin))),
    );
  };
  if (nests) draft.builder.tile(lines, (builder) => emitLine({ lines: ONE_LINE, builder }));
  else emitLine({ lines, builder: draft.builder });
}

/** |X|² for the frame of one signal, or conj(X)·Y for those of two. */
function emitPeriodogram(
  periodograms: Periodograms,
  recipe: Recipe,
  signals: readonly Source[],
  sink: Sink,
  scope: FrameScope,
): void {
  const transform = (samples: Source, to: Sink): void =>
    transformFrame(periodograms, recipe, scope, detrended(periodograms, samples, scope), to, !periodograms.detrend);
  if (signals.length === 1) {
    transform(signals[0], (bin, value) => sink(bin, squaredMagnitude(value)));
    return;
  }
  const [x, y] = signals.map((samples) => {
    const spectrum = temporaryVector(scope, binCount(periodograms), false);
    transform(samples, spectrum.sink);
    return spectrum;
  });
  scope.builder.map(scope.lines, x.length, (bin) => sink(bin, mul(conj(x.source(bin)), y.source(bin))));
}

/** A frame less its projections on a constant and, for a line, on a ramp about its middle, which is orthogonal to that. */
function detrended(
  { frameLength: length, detrend, complex }: Periodograms,
  samples: Source,
  scope: FrameScope,
): Source {
  if (!detrend) return samples;
  const ramp = (at: number): number => at - (length - 1) / 2;
  const rampEnergy = (length * (length * length - 1)) / 12;
  const projections: Band[] = [{ start: 0, length, weight: () => 1 / length }];
  if (detrend === 'linear' && length > 1) projections.push({ start: 0, length, weight: (at) => ramp(at) / rampEnergy });
  const trend = temporaryVector(scope, projections.length, !complex);
  emitBands(projections, { source: samples, length, real: !complex }, trend.sink, scope);
  const ramps = realTable('ramp', length, () => filled(new Float64Array(length), ramp));
  return (at) => {
    const centred = sub(samples(at), trend.source(ZERO));
    return trend.length === 1 ? centred : sub(centred, mul(trend.source(sum(1)), entry(ramps, at)));
  };
}
