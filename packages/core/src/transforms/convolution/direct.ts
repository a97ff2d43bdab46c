// The IR has no loop that accumulates. So the products of a few taps are summed in one expression, such partial sums are
// stored as rows, and the rows are added up in a tree. The number of stages then grows only as the logarithm of the
// kernel's length, and so does the rounding error.

import { along, type Index, type Loop, rowMajor, scaled, sum } from '../../ir/affine.js';
import { add, complexTable, entry, load, mul, realTable, store, within } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import { product, range } from '../../math/integers.js';
import type { Draft } from '../../planner/draft.js';
import { type GridSource, type Point, positionIn } from '../../planner/grid.js';
import type { Builder } from '../../planner/recipes/builder.js';
import { guarded } from '../../planner/rules/views.js';
import { rowMajorStrides } from '../../problem/layout.js';
import { type Blocked, inBlocksOf, shapeOf, sliced, volumeOf } from './boxes.js';
import { type LinearConvolution, oriented, sharedPoint, withShape } from './operands.js';
import { regionsOf, wholeRegion } from './regions.js';

/** The most real terms in one expression. Half as many complex ones are taken. */
const MOST_TERMS = 16;
/** On a CPU, the partial sums of a block of outputs should stay in the L1 cache. */
const CACHED_SUMS = 2 ** 12;
/** A block has at least this many outputs however many rows it needs, so that vectors are full. */
const LEAST_BLOCK = 32;
/** On other devices, the outputs are taken in up to `MOST_BATCHES` turns so that their partial sums are about this many. */
const STORED_SUMS = 2 ** 23;
const MOST_BATCHES = 32;

/** The terms of one row of partial sums for each iteration of `loops`, as a function of an output's point. */
interface Rows {
  readonly loops: readonly Loop[];
  termsAt(point: Point): Expr[];
}

/** A convolution as sums of products, in which each output depends only on the values that its definition names. */
export function emitDirectConvolution(convolution: LinearConvolution, draft: Draft): void {
  const { spans, real, output } = convolution;
  const { builder } = draft;
  const productAt = productsOf(convolution, draft);
  const most = real ? MOST_TERMS : MOST_TERMS / 2;
  const isCpu = draft.chooser.search.target.tile?.nests;

  for (const { outputs, unrolled, single } of isCpu ? regionsOf(spans) : [wholeRegion(spans)]) {
    const groups = [
      ...unrolled.flatMap((taps) => inBlocksOf(taps, most)),
      ...single.flatMap((taps) => inBlocksOf(taps, 1)),
    ];
    const rows = groups.map((group): Rows => {
      const { loops, corner } = blockLoops(group, 'g', builder);
      const taps = pointsIn(group.block).map((steps) => corner.map((at, axis) => sum(at, steps[axis])));
      return { loops, termsAt: (point) => taps.map((tap) => productAt(point, tap)) };
    });
    const count = countOf(rows);
    const emitBlock = (corner: Point, shape: readonly number[], inside: Builder): void => {
      const loops = shape.map((extent) => inside.loop('o', extent));
      const point = corner.map((at, axis) => sum(at, along(loops[axis])));
      emitSum(rows, { loops, point, real, most, write: (value) => output.write(point, value) }, inside);
    };

    if (isCpu && count > 1) {
      const room = Math.max(LEAST_BLOCK, LEAST_BLOCK * Math.floor(CACHED_SUMS / count / LEAST_BLOCK));
      for (const blocks of inBlocksOf(outputs, room)) {
        const { loops, corner } = blockLoops(blocks, 'b', builder);
        builder.tile({ outer: loops, inner: [] }, (inside) => emitBlock(corner, blocks.block, inside));
      }
    } else {
      const shape = shapeOf(outputs);
      const axis = shape.indexOf(Math.max(...shape));
      const batches = count === 1 ? 1 : Math.min(MOST_BATCHES, Math.ceil((count * volumeOf(outputs)) / STORED_SUMS));
      for (const batch of sliced(outputs, axis, Math.ceil(shape[axis] / batches))) {
        emitBlock(
          batch.map(({ first }) => sum(first)),
          shapeOf(batch),
          builder,
        );
      }
    }
  }
}

/** Returns the function that gives the product which one tap adds to one output. */
function productsOf(convolution: LinearConvolution, draft: Draft): (point: Point, tap: Point) => Expr {
  const { spans } = convolution;
  const [signal, kernel] = [withShape(convolution.signal, spans, 'length'), storedKernel(convolution, draft)];
  return (point, tap) => {
    const samples = spans.map(({ start }, axis) => sum(point[axis], start, scaled(tap[axis], -1)));
    const pointIn = (side: 'length' | 'taps'): Point =>
      sharedPoint(point, spans, side).map((shared, axis) => {
        const { isCyclic, length, taps } = spans[axis];
        if (!isCyclic) return shared;
        return side === (taps <= length ? 'taps' : 'length') ? tap[axis] : samples[axis];
      });
    const guards = spans.flatMap(({ isCyclic, length, taps }, axis) =>
      isCyclic ? [within(samples[axis], 0, Math.max(length, taps))] : [],
    );
    // Both factors are guarded. If only the missing sample were, its zero times an infinite tap would be NaN.
    return guarded(mul(signal.read(pointIn('length')), kernel.read(pointIn('taps'))), ...guards);
  };
}

/**
 * The kernel as plain loads, reversed and conjugated for a correlation. Fixed values are copied to a temporary, because
 * a table cannot be guarded. So are conjugated ones, so that the same code serves every kind of complex product.
 */
function storedKernel(convolution: LinearConvolution, draft: Draft): GridSource {
  const { spans, real, isCorrelation, kernel } = convolution;
  const shape = spans.map(({ taps }) => taps);
  const isFixed = kernel instanceof Float64Array;
  const tabulated = (values: Float64Array): GridSource => {
    const table = (real ? realTable : complexTable)('kernel', product(shape), () => values);
    return { shape, strides: rowMajorStrides(shape), read: (point) => entry(table, positionIn(shape, point)) };
  };
  const given = oriented(isFixed ? tabulated(kernel) : withShape(kernel, spans, 'taps'), convolution);
  if (!isFixed && (real || !isCorrelation)) return given;
  const copy = draft.temporary(shape, real);
  draft.map(copy, (point) => copy.write(point, given.read(point)));
  return copy;
}

/** Loops over the blocks of a box, and the first point of the current block. */
function blockLoops({ box, block }: Blocked, name: string, builder: Builder): { loops: Loop[]; corner: Point } {
  const loops = box.map(({ count }, axis) => builder.loop(name, count / block[axis]));
  return { loops, corner: box.map(({ first }, axis) => sum(first, along(loops[axis], block[axis]))) };
}

function pointsIn(shape: readonly number[]): number[][] {
  return shape.reduce<number[][]>(
    (heads, count) => heads.flatMap((head) => range(count).map((at) => [...head, at])),
    [[]],
  );
}

function countOf(rows: readonly Rows[]): number {
  return rows.reduce((count, { loops }) => count + product(loops.map(({ extent }) => extent)), 0);
}

/** The outputs that one iteration of a tile computes, or that one turn does where there are no tiles. */
interface OutputBlock {
  readonly loops: readonly Loop[];
  readonly point: Point;
  readonly real: boolean;
  /** The most terms in one expression. */
  readonly most: number;
  write(value: Expr): Write[];
}

/** Writes the sum of all the rows' terms to each output of a block. */
function emitSum(rows: readonly Rows[], block: OutputBlock, builder: Builder): void {
  const { loops, point, real, most } = block;
  const count = countOf(rows);
  if (count === 1) {
    builder.map({ outer: loops, inner: [] }, 1, () => block.write(rows[0].termsAt(point).reduce(add)));
    return;
  }
  // Rows are never adjacent scalars, for which a backend that prints its code in advance would need other code.
  const pitch = Math.max(2, product(loops.map(({ extent }) => extent)));
  const sums = builder.buffer(count * pitch, real);
  const placeOf = (row: Index): Index => sum(scaled(row, pitch), rowMajor(loops));
  for (const [at, own] of rows.entries()) {
    const place = placeOf(sum(countOf(rows.slice(0, at)), rowMajor(own.loops)));
    builder.map({ outer: own.loops, inner: loops }, 1, () => [store(sums, place, own.termsAt(point).reduce(add))]);
  }
  const fewer = inBlocksOf([{ first: 0, count }], most).map((group): Rows => {
    const { loops, corner } = blockLoops(group, 'g', builder);
    return { loops, termsAt: () => range(group.block[0]).map((step) => load(sums, placeOf(sum(corner[0], step)))) };
  });
  emitSum(fewer, block, builder);
}
