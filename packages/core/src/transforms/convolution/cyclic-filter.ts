import { type Index, sum } from '../../ir/affine.js';
import { within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Draft } from '../../planner/draft.js';
import type { GridSink, GridSource, Point, Sweep } from '../../planner/grid.js';
import type { Recipe } from '../../planner/recipes/recipe.js';
import { binsOf, type DftJob, type Sink } from '../../planner/recipes/rule.js';
import { convolutionOf, emitFiltering, emitUnordered } from '../../planner/rules/convolution.js';
import { guardedWrites, padded } from '../../planner/rules/views.js';

/** An axis that is padded with zeros to `length` on the way in, and cut to `count` points from `start` on the way out. */
export interface Cycle {
  readonly axis: number;
  readonly length: number;
  readonly start: number;
  readonly count: number;
}

/** A cyclic convolution over some axes of a grid, given by its frequency response. */
export interface CyclicFilter {
  /** The transformed axes, of which there is at least one. Real data has a half spectrum along the first. */
  readonly cycles: readonly Cycle[];
  readonly real: boolean;
  readonly from: GridSource;
  readonly to: GridSink;
  /**
   * Returns the factor for each bin. It takes the recipe of the last axis, since a kernel that is transformed on the
   * device must use the same recipe to get its bins in the same order.
   */
  responseFor(recipe: Recipe): Response;
}

/** The factor for one bin. `place` is the position at which `emitKernelSpectrum` stores that bin. */
type Response = (bin: Point, place: Point) => Expr;

/** The shape of a grid's spectrum. */
export function spectrumShape(shape: readonly number[], cycles: readonly Cycle[], real: boolean): number[] {
  return cycles.reduce(
    (bins, { axis, length }, step) => bins.with(axis, real && step === 0 ? binsOf(length) : length),
    [...shape],
  );
}

/**
 * Emits unnormalised forward transforms, a product with the response, and the inverse transforms. The last axis goes
 * both ways in one pass. An axis is padded only when it is transformed and is cropped right after its inverse, so no
 * work is spent on lines that are all padding or that would be discarded.
 */
export function emitCyclicFilter({ cycles, real, from, to, responseFor }: CyclicFilter, draft: Draft): void {
  const { builder, chooser } = draft;
  let source = emitLeadingAxes(from, cycles, real, draft);
  for (let step = cycles.length - 1; step >= 0; step--) {
    const { axis, length, start, count } = cycles[step];
    const isReal = real && step === 0;
    const sweep = draft.sweep(source, axis);
    const next = step === 0 ? undefined : draft.temporary(source.shape.with(axis, count), false);
    const sink: Sink = (at, value) =>
      guardedWrites((next ?? to).write(sweep.at(sum(at, -start)), value), within(at, start, start + count));
    const job = { ...linesOf(source, sweep, isReal), sink };

    if (step === cycles.length - 1) {
      const task = { length, real: isReal, width: sweep.width, inTile: false };
      const recipe = chooser.choose(sweep, convolutionOf(length, task, chooser.search));
      const response = responseFor(recipe);
      emitFiltering(recipe, { ...job, response: (bin, place) => response(sweep.at(bin), sweep.at(place)) }, builder);
    } else builder.emit(chooser.transform(sweep, length, isReal), { ...job, direction: -1 });
    source = next ?? source;
  }
}

/** The spectrum of a grid, in the order in which a filter with this recipe for its last axis meets the bins. */
export function emitKernelSpectrum(
  kernel: GridSource,
  { cycles, real }: Pick<CyclicFilter, 'cycles' | 'real'>,
  recipe: Recipe,
  draft: Draft,
): GridSource {
  const leading = emitLeadingAxes(kernel, cycles, real, draft);
  const spectrum = draft.temporary(spectrumShape(kernel.shape, cycles, real), false);
  const sweep = draft.sweep(leading, cycles[cycles.length - 1].axis);
  const sink: Sink = (place, value) => spectrum.write(sweep.at(place), value);
  emitUnordered(recipe, { ...linesOf(leading, sweep, real && cycles.length === 1), sink }, draft.builder);
  return spectrum;
}

/** Transforms all the axes but the last. */
function emitLeadingAxes(grid: GridSource, cycles: readonly Cycle[], real: boolean, draft: Draft): GridSource {
  return cycles.slice(0, -1).reduce((from, cycle, step): GridSource => {
    const isReal = real && step === 0;
    const to = draft.temporary(spectrumShape(from.shape, [cycle], isReal), false);
    const sweep = draft.sweep(from, cycle.axis);
    draft.builder.emit(draft.chooser.transform(sweep, cycle.length, isReal), {
      ...linesOf(from, sweep, isReal),
      direction: 1,
      sink: (bin, value) => to.write(sweep.at(bin), value),
    });
    return to;
  }, grid);
}

function linesOf(
  grid: GridSource,
  { lines, axis, at }: Sweep,
  real: boolean,
): Pick<DftJob, 'real' | 'lines' | 'source'> {
  return { real, lines, source: padded((position: Index) => grid.read(at(position)), grid.shape[axis]) };
}
