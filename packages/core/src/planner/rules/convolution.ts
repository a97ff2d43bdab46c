import { along, type Index, scaled, sum, ZERO } from '../../ir/affine.js';
import { complexTable, entry, mul, root, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { nextSmooth, primeFactors, properDivisors } from '../../math/integers.js';
import { spectrumOf } from '../../math/spectrum.js';
import { type Coroutine, inRanges } from '../../support/coroutine.js';
import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import {
  binsOf,
  type Candidate,
  composed,
  type DftJob,
  type Lines,
  type Sink,
  type Source,
  type Task,
  withInner,
} from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';
import { insideTile } from './tile.js';
import { guarded, guardedWrites } from './views.js';

/** A cyclic convolution with a fixed kernel, to which Rader's and Bluestein's rules reduce a transform. */
export interface Convolution extends Omit<DftJob, 'direction'> {
  /** Interleaved complex values, as many as the convolution is long. */
  kernel(): Coroutine<Float64Array>;
  /** Receives the sum of the source, at position zero. */
  readonly total?: Sink;
}

/** A transform, a product in each bin, and the inverse. */
export interface Filtering extends Omit<DftJob, 'direction'> {
  /**
   * The factor for a bin. `place` is the position at which `emitUnordered` would write that bin, for a response that
   * was itself computed by `emitUnordered`.
   */
  response(bin: Index, place: Index): Expr;
  /** Further writes from each bin, before the product. */
  readonly observe?: Sink;
}

const HEIGHTS_TRIED = 3;

/** True if every prime factor of the length is one of the target's radices. */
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
export function convolutionOf(length: number, outer: Task, search: Search): Candidate {
  const task = { ...outer, length };
  const limits = search.target.tile;
  const points = task.real ? binsOf(length) : length;
  const isTooLong = limits && points > limits.convolution && !task.real;
  if (isTooLong && task.inTile) return { recipe: { rule: 'direct', length, parts: [] }, cost: Infinity, span: length };
  const heights = isTooLong ? properDivisors(length).filter((height) => height <= limits.factor) : [];
  if (heights.length > 0) {
    const splits = heights.slice(-HEIGHTS_TRIED).map((height) => {
      const columns = search.best({ ...task, length: height, width: (task.width * length) / height });
      const rows = convolutionOf(length / height, task, search);
      return composed('six-step', task, [columns, rows], (2 * columns.cost * length) / height + height * rows.cost);
    });
    return splits.reduce((a, b) => (a.cost <= b.cost ? a : b));
  }
  const transform = search.best(task);
  const products = points * search.passCost({ ...task, inTile: true }, { radix: 1, readRun: length });
  return { ...transform, cost: 2 * transform.cost + products, span: Math.max(transform.span, points) };
}

export function emitConvolution(recipe: Recipe, convolution: Convolution, builder: Builder): void {
  const bins = convolution.real ? binsOf(recipe.length) : recipe.length;
  const table = complexTable('response', bins, function* () {
    const response = (yield* spectrumOf(yield* convolution.kernel())).subarray(0, 2 * bins);
    yield* inRanges(2 * bins, (first, end) => {
      for (let at = first; at < end; at++) response[at] /= recipe.length;
    });
    return response;
  });
  const observe: Sink = (bin, value) => guardedWrites(convolution.total?.(ZERO, value) ?? [], within(bin, 0, 1));
  emitFiltering(recipe, { ...convolution, response: (bin) => entry(table, bin), observe }, builder);
}

export function emitFiltering(recipe: Recipe, filtering: Filtering, builder: Builder): void {
  const { real, lines, source, sink, response, observe } = filtering;
  if (recipe.rule === 'six-step') emitByRows(recipe, filtering, builder);
  else if (recipe.rule === 'tile') {
    insideTile(recipe, lines, builder, (body, line, inside) =>
      emitFiltering(body, { ...filtering, lines: line }, inside),
    );
  } else {
    const bins = real ? binsOf(recipe.length) : recipe.length;
    const spectrum = builder.temporary(lines, bins);
    // A real rule computes some bins past the last, and guards only their writes. The response may load from a buffer,
    // so it needs a guard of its own to stay in bounds.
    const filter: Sink = (bin, value) => [
      ...spectrum.sink(bin, mul(value, guarded(response(bin, bin), within(bin, 0, bins)))),
      ...(observe?.(bin, value) ?? []),
    ];
    builder.emit(recipe, { real, direction: 1, lines, source, sink: filter });
    builder.emit(recipe, { real, direction: -1, lines, source: spectrum.source, sink });
  }
}

/**
 * Emits the forward half of a filtering, which need not sort its spectrum. The sink is given the position at which the
 * filtering holds each bin, which may differ from the bin's number.
 */
export function emitUnordered(recipe: Recipe, job: Omit<DftJob, 'direction'>, builder: Builder): void {
  if (recipe.rule === 'six-step') {
    const { rows, inRow } = emitColumns(recipe, job, builder);
    emitUnordered(recipe.parts[1], { ...rows, sink: (place, value) => job.sink(inRow(place), value) }, builder);
  } else if (recipe.rule === 'tile') {
    insideTile(recipe, job.lines, builder, (body, lines, inside) => emitUnordered(body, { ...job, lines }, inside));
  } else builder.emit(recipe, { ...job, direction: 1 });
}

/**
 * Emits a filtering that is too long for one tile. The spectrum is never output, so it need not be put in order. After
 * the columns are transformed, each row is a convolution of its own, done in place while the row is in cache. That
 * takes three passes over memory, and no transpose.
 */
function emitByRows(recipe: Recipe, filtering: Filtering, builder: Builder): void {
  const { rows, inRow, binOf, emitColumnsBack } = emitColumns(recipe, filtering, builder);
  const response: Filtering['response'] = (bin, place) => filtering.response(binOf(bin), inRow(place));
  const observe: Sink = (bin, value) => filtering.observe?.(binOf(bin), value) ?? [];
  emitFiltering(recipe.parts[1], { ...rows, response, observe }, builder);
  emitColumnsBack(filtering.sink);
}

/** A line as a grid whose columns have been transformed and twiddled. */
interface Rows {
  /** Reads and writes the rows where they are. */
  readonly rows: Omit<DftJob, 'direction'>;
  inRow(point: Index): Index;
  binOf(point: Index): Index;
  emitColumnsBack(sink: Sink): void;
}

function emitColumns(
  { length, parts: [columns, rows] }: Recipe,
  { lines, source }: { readonly lines: Lines; readonly source: Source },
  builder: Builder,
): Rows {
  const column = builder.loop('c', rows.length);
  const row = builder.loop('r', columns.length);
  const grid = builder.temporary(lines, length);
  const inColumn = (point: Index): Index => sum(scaled(point, rows.length), along(column));
  const inRow = (point: Index): Index => sum(along(row, rows.length), point);
  const columnJob = { real: false, lines: withInner(lines, column) };

  builder.emit(columns, {
    ...columnJob,
    direction: 1,
    source: (point) => source(inColumn(point)),
    sink: (bin, value) => grid.sink(inColumn(bin), mul(value, root(length, along(column), bin))),
  });
  return {
    rows: {
      real: false,
      lines: { ...lines, outer: [...lines.outer, row] },
      source: (point) => grid.source(inRow(point)),
      sink: (point, value) => grid.sink(inRow(point), value),
    },
    inRow,
    binOf: (point) => sum(scaled(point, columns.length), along(row)),
    emitColumnsBack: (sink) =>
      builder.emit(columns, {
        ...columnJob,
        direction: -1,
        source: (bin) => mul(grid.source(inColumn(bin)), root(length, along(column, -1), bin)),
        sink: (point, value) => sink(inColumn(point), value),
      }),
  };
}
