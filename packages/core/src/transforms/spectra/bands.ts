// Sums and maxima of any length. The IR has no reduction loop, so each is a tree of maps that combine a few terms.

import { type Index, scaled, sum, ZERO } from '../../ir/affine.js';
import { add, entry, indexTable, max, mul, realTable } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import { range } from '../../math/integers.js';
import type { Sink, Source } from '../../planner/recipes/rule.js';
import { gathered } from '../../planner/rules/views.js';
import type { FrameScope } from '../frames/stft.js';

/** The terms that one iteration combines. Eight neighbours are two whole vectors of four lanes. */
const TERMS = 8;

/** A row of a sparse matrix, which is zero outside `length` columns from `start`. */
export interface Band {
  readonly start: number;
  readonly length: number;
  /** The entry at `start + offset`. */
  weight(offset: number): number;
}

/** A line of `length` values. */
export interface Vector {
  readonly source: Source;
  readonly length: number;
  readonly real: boolean;
}

export function temporaryVector({ lines, builder }: FrameScope, length: number, real = true): Vector & { sink: Sink } {
  return { ...builder.temporary(lines, length, real), length, real };
}

/**
 * Multiplies a vector by a matrix of bands, and gives the product for band i to position i of the sink. Each band is
 * cut into segments of `TERMS` columns, and one map sums every segment. The sums of one band's segments are then a band
 * of ones in a shorter vector. The work is thus in proportion to the entries that are not zero, and rounding errors grow
 * only with the logarithm of a band's length.
 */
export function emitBands(bands: readonly Band[], vector: Vector, sink: Sink, scope: FrameScope): void {
  const terms = Math.min(TERMS, vector.length);
  let count = 0;
  const sums = bands.map(({ length }): Band => {
    const segments = Math.max(1, Math.ceil(length / terms));
    count += segments;
    return { start: count - segments, length: segments, weight: () => 1 };
  });
  // A segment that would pass the vector's end is moved back, and has zero weights where it was moved to.
  const lastStart = vector.length - terms;
  const forEachSegment = (visit: (segment: number, start: number, band: Band, offset: number) => void): void => {
    for (const [row, band] of bands.entries()) {
      for (let part = 0; part < sums[row].length; part++)
        visit(sums[row].start + part, Math.min(band.start + part * terms, lastStart), band, part * terms);
    }
  };
  const starts = indexTable('starts', count, lastStart + 1, () => {
    const values = new Int32Array(count);
    forEachSegment((segment, start) => {
      values[segment] = start;
    });
    return values;
  });
  const weights = realTable('bands', count * terms, () => {
    const values = new Float64Array(count * terms);
    forEachSegment((segment, start, band, first) => {
      for (let offset = first; offset < Math.min(first + terms, band.length); offset++)
        values[segment * terms + band.start + offset - start] = band.weight(offset);
    });
    return values;
  });

  const { lines, builder } = scope;
  const columns = range(terms).map((term) =>
    gathered((start) => vector.source(sum(start, term)), starts, lines, builder),
  );
  const partial = count > bands.length ? temporaryVector(scope, count, vector.real) : undefined;
  builder.map(lines, count, (segment) => {
    const products = columns.map((column, term) =>
      mul(column(segment), entry(weights, sum(scaled(segment, terms), term))),
    );
    return (partial?.sink ?? sink)(segment, products.reduce(add));
  });
  if (partial) emitBands(sums, partial, sink, scope);
}

export function emitSum(vector: Vector, write: (total: Expr) => Write[], scope: FrameScope): void {
  emitBands([{ start: 0, length: vector.length, weight: () => 1 }], vector, (_, total) => write(total), scope);
}

/** Finds the greatest value of a real vector. Its parts may overlap, since a value that is seen twice does no harm. */
export function emitMaximum({ source, length }: Vector, write: (peak: Expr) => Write[], scope: FrameScope): void {
  const [terms, count] = [Math.min(TERMS, length), Math.ceil(length / TERMS)];
  const peak = (at: Index): Expr =>
    range(terms)
      .map((term) => source(sum(at, Math.ceil((term * (length - count)) / Math.max(1, terms - 1)))))
      .reduce(max);
  if (count === 1) {
    scope.builder.map(scope.lines, 1, () => write(peak(ZERO)));
    return;
  }
  const partial = temporaryVector(scope, count);
  scope.builder.map(scope.lines, count, (at) => partial.sink(at, peak(at)));
  emitMaximum(partial, write, scope);
}
