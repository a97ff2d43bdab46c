import { complexTable, entry, mul, times } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { product } from '../../math/integers.js';
import { paddedSpectrumOf } from '../../math/spectrum.js';
import type { Draft } from '../../planner/draft.js';
import { type GridSource, type Point, positionIn } from '../../planner/grid.js';
import { rowMajorStrides } from '../../problem/layout.js';
import { type Coroutine, inRanges } from '../../support/coroutine.js';
import { type Cycle, type CyclicFilter, emitCyclicFilter, emitKernelSpectrum, spectrumShape } from './cyclic-filter.js';
import { cycleFor } from './lengths.js';
import { type LinearConvolution, oriented, type Span, sharedPoint, withShape } from './operands.js';
import { inBlocks } from './overlap-save.js';

/** For a convolution along one axis, `block` is the cycle to use in place of the cheapest. */
export function emitLinearConvolution(convolution: LinearConvolution, draft: Draft, block?: Cycle): void {
  const { real, kernel, output } = convolution;
  let { spans } = convolution;
  let signal = withShape(convolution.signal, spans, 'length');
  let other = kernel instanceof Float64Array ? undefined : oriented(withShape(kernel, spans, 'taps'), convolution);

  // Only the signal can be cut into blocks, so a longer kernel swaps roles with it. Convolution commutes.
  const cyclic = spans.filter(({ isCyclic }) => isCyclic);
  if (other && cyclic.length === 1 && cyclic[0].taps > cyclic[0].length) {
    [signal, other] = [other, signal];
    spans = spans.map((span) => ({ ...span, length: span.taps, taps: span.length }));
  }

  const from = broadcast(signal, spans);
  const cycles = [...spans.keys()]
    .filter((axis) => spans[axis].isCyclic)
    .reverse()
    .map((axis, step) => {
      const needs = { real: real && step === 0, mayCut: cyclic.length === 1, hasKernelPass: other !== undefined };
      return block ?? cycleFor(spans[axis], draft.sweep(from, axis), needs, draft.chooser.search);
    });
  const kernelPoint = (point: Point): Point => sharedPoint(point, spans, 'taps');
  if (cycles.length === 0) {
    const factor = other?.read ?? fixedSpectrum(convolution, cycles);
    draft.map(from, (point) => output.write(point, mul(from.read(point), factor(kernelPoint(point)))));
    return;
  }

  const responseFor: CyclicFilter['responseFor'] = (recipe) => {
    if (!other) {
      const spectrum = fixedSpectrum(convolution, cycles);
      return (bin) => spectrum(kernelPoint(bin));
    }
    const { read } = other;
    const normalised = { ...other, read: (point: Point) => times(read(point), 1 / gainOf(cycles)) };
    const spectrum = emitKernelSpectrum(normalised, { cycles, real }, recipe, draft);
    return (_, place) => spectrum.read(kernelPoint(place));
  };
  const filter = { cycles, real, from, to: output, responseFor };
  const span = spans[cycles[0].axis];
  emitCyclicFilter(cycles[0].count < span.count ? inBlocks(filter, span) : filter, draft);
}

function gainOf(cycles: readonly Cycle[]): number {
  return product(cycles.map(({ length }) => length));
}

function broadcast(signal: GridSource, spans: readonly Span[]): GridSource {
  const shape = spans.map(({ isCyclic, length, count }) => (isCyclic ? length : count));
  return { shape, strides: rowMajorStrides(shape), read: (point) => signal.read(sharedPoint(point, spans, 'length')) };
}

/** The spectrum of a kernel that is known in advance. It is computed on the host in doubles, to add no error. */
function fixedSpectrum(convolution: LinearConvolution, cycles: readonly Cycle[]): (bin: Point) => Expr {
  const { spans, real } = convolution;
  const shape = spans.map(({ taps }) => taps);
  const bins = spectrumShape(shape, cycles, real);
  const table = complexTable('response', product(bins), function* () {
    const values = yield* orientedValues(convolution, shape, gainOf(cycles));
    return yield* paddedSpectrumOf(values, shape, cycles, bins);
  });
  return (bin) => entry(table, positionIn(bins, bin));
}

/**
 * The counterpart of `oriented` for a kernel whose values are on the host. The result is interleaved complex values,
 * divided by `gain`.
 */
function* orientedValues(
  { spans, real, isCorrelation, kernel }: LinearConvolution,
  shape: number[],
  gain: number,
): Coroutine<Float64Array> {
  const given = kernel as Float64Array;
  const strides = rowMajorStrides(shape);
  const reversedAxes = [...spans.keys()].filter((axis) => isCorrelation && spans[axis].isListed);
  const values = new Float64Array(2 * product(shape));
  yield* inRanges(values.length / 2, (first, end) => {
    for (let to = first; to < end; to++) {
      let from = to;
      for (const axis of reversedAxes) {
        from += (shape[axis] - 1 - 2 * (Math.floor(to / strides[axis]) % shape[axis])) * strides[axis];
      }
      values[2 * to] = given[real ? from : 2 * from] / gain;
      if (!real) values[2 * to + 1] = (isCorrelation ? -given[2 * from + 1] : given[2 * from + 1]) / gain;
    }
  });
  return values;
}
