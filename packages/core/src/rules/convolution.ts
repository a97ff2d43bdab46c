import { ZERO } from '../ir/affine.js';
import { complexTable, entry, mul, within } from '../ir/expressions.js';
import { nextSmooth, primeFactors } from '../math/integers.js';
import { spectrumOf } from '../math/spectrum.js';
import type { Builder } from '../planner/builder.js';
import type { Recipe } from '../planner/recipe.js';
import type { Search } from '../planner/search.js';
import { binsOf, type Candidate, type Job, type Sink, type Task } from './rule.js';
import { guardedWrites } from './views.js';

/** A cyclic convolution with a fixed kernel, to which Rader's and Bluestein's rules reduce a transform. */
export interface Convolution extends Omit<Job, 'direction'> {
  /** Interleaved complex values, as many as the convolution is long. */
  kernel(): Float64Array;
  /** Receives the sum of the source, at position zero. */
  readonly total?: Sink;
}

export function isSmooth(length: number, search: Search): boolean {
  return primeFactors(length).every((prime) => search.target.radices.includes(prime));
}

/** A few fast lengths of at least `least`, with more and more factors of two, up to a power of two. */
export function paddedLengths(least: number, search: Search): number[] {
  const lengths = [4, 16, 64, 256].map((unit) => unit * nextSmooth(least / unit, [2, 3, 5]));
  const power = nextSmooth(least, [2]);
  return [...new Set([...lengths.filter((length) => length < power), power])].filter((length) =>
    isSmooth(length, search),
  );
}

/** The recipe of the convolution's transform, at the cost of running it both ways and multiplying between. */
export function convolutionOf(length: number, task: Task, search: Search): Candidate {
  const transform = search.best({ ...task, length });
  const products =
    (task.real ? length / 2 : length) * search.passCost({ ...task, inTile: true }, { radix: 1, readRun: length });
  return {
    ...transform,
    cost: 2 * transform.cost + products,
    span: Math.max(transform.span, task.real ? length / 2 : length),
  };
}

export function emitConvolution(recipe: Recipe, convolution: Convolution, builder: Builder): void {
  const { real, lines, source, sink, total } = convolution;
  const bins = real ? binsOf(recipe.length) : recipe.length;
  const response = complexTable('response', bins, () =>
    spectrumOf(convolution.kernel())
      .subarray(0, 2 * bins)
      .map((value) => value / recipe.length),
  );
  const spectrum = builder.temporary(lines, bins);
  const filter: Sink = (bin, value) => [
    ...spectrum.sink(bin, mul(value, entry(response, bin))),
    ...guardedWrites(total?.(ZERO, value) ?? [], within(bin, 0, 1)),
  ];
  builder.emit(recipe, { real, direction: 1, lines, source, sink: filter });
  builder.emit(recipe, { real, direction: -1, lines, source: spectrum.source, sink });
}
