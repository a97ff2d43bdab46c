import { type Index, scaled, sum } from '../../ir/affine.js';
import { constant, entry, mul, realTable } from '../../ir/expressions.js';
import type { Draft } from '../../planner/draft.js';
import type { Extent, Grid, GridSource, Point } from '../../planner/grid.js';
import type { Builder } from '../../planner/recipes/builder.js';
import type { Recipe } from '../../planner/recipes/recipe.js';
import type { Lines, Sink, Source } from '../../planner/recipes/rule.js';
import { insideTile } from '../../planner/rules/tile.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkKeys } from '../../support/checks.js';
import type { Problem } from '../family.js';
import type { ShortTime, ShortTimeSpec, WindowedFraming } from './framing.js';
import { binCount, FRAMING_KEYS, frameCount, framingOf, printFraming, signalElement, windowFor } from './framing.js';
import { paddedSignal, repeatsSamples } from './padding.js';

export function stftProblem(spec: ShortTimeSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'precision', ...FRAMING_KEYS]);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const framing = framingOf(spec);
  const time = shape.length - 1;
  const input = packedLayout(shape, signalElement(framing));
  const frames = frameCount(framing, shape[time]);
  const output = packedLayout([...shape.with(time, frames), binCount(framing)], 'interleaved');
  const outline: ShortTime = { kind: 'stft', ...framing, window: windowFor(spec, framing) };
  return {
    arithmetic,
    summary: `stft ${arithmetic.kind}, shape ${listed(shape)}, ${printFraming(framing)}`,
    inputs: [input],
    outputs: [output],
    outline,
    chunksInOnePass: true,
    emit: (draft) => emitStft(outline, draft.grid(input), draft.grid(output), draft),
  };
}

export function emitStft(framing: WindowedFraming, signal: GridSource, spectra: Grid, draft: Draft): void {
  forEachFrame(framing, signal, spectra, draft, ({ transform, at }) =>
    transform((bin, value) => spectra.write(at(bin), value)),
  );
}

/** Where the stages of a frame go. On a device with fast memory that is inside a tile, whose locals hold one frame. */
export interface FrameScope {
  readonly lines: Lines;
  readonly builder: Builder;
}

export interface Frame extends FrameScope {
  /** Emits the stages that give the frame's bins to the sink. */
  transform(sink: Sink): void;
  /** The point of the result at a position of this frame's row. */
  at(position: Index): Point;
}

/** Cuts a signal into a frame for each row of `result`, and lets the caller emit the stages of one frame. */
export function forEachFrame(
  framing: WindowedFraming,
  signal: GridSource,
  result: Extent,
  draft: Draft,
  emit: (frame: Frame) => void,
): void {
  const time = signal.shape.length - 1;
  const padded = paddedSignal(framing, signal, draft);
  const sweep = draft.sweep(result, time + 1);
  const samples: Source = (position) => {
    const point = sweep.at(position);
    return padded(point.toSpliced(time, 2, sum(scaled(point[time], framing.hop), position, -framing.lead)));
  };
  const recipe = draft.chooser.transform(sweep, framing.nFft, !framing.complex);
  insideTile(recipe, sweep.lines, draft.builder, (body, lines, builder) => {
    const transform = (sink: Sink): void =>
      transformFrame(framing, body, { lines, builder }, samples, sink, !repeatsSamples(framing));
    emit({ lines, builder, transform, at: sweep.at });
  });
}

/**
 * Windows and transforms one frame. If the samples are plain loads, the first pass of the transform applies the window.
 * Otherwise a map does, since a butterfly would unroll a longer expression once for each of its points.
 */
export function transformFrame(
  { nFft, frameLength, window, complex }: WindowedFraming,
  recipe: Recipe,
  { lines, builder }: FrameScope,
  samples: Source,
  sink: Sink,
  arePlainLoads: boolean,
): void {
  const weights = realTable('window', frameLength, () => window);
  const windowed: Source = (at) => mul(samples(at), entry(weights, at));
  const frame = arePlainLoads && frameLength === nFft ? undefined : builder.temporary(lines, nFft, !complex);
  if (frame) {
    builder.map(lines, frameLength, (at) => frame.sink(at, windowed(at)));
    builder.map(lines, nFft - frameLength, (at) => frame.sink(sum(at, frameLength), constant(0)));
  }
  builder.emit(recipe, { real: !complex, direction: 1, lines, source: frame?.source ?? windowed, sink });
}
