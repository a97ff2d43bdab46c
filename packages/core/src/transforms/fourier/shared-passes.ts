import { along, type Index, rowMajor, scaled, substitute, sum, ZERO } from '../../ir/affine.js';
import { load, mul, root, store, times } from '../../ir/expressions.js';
import { product } from '../../math/integers.js';
import type { Piece } from '../../planner/axis-passes.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid } from '../../planner/grid.js';
import type { Builder } from '../../planner/recipes/builder.js';
import { type DftJob, type Lines, ONE_LINE, type Sink, type Source } from '../../planner/recipes/rule.js';
import type { Fourier } from './fourier.js';
import { asPlainReal } from './real.js';

/**
 * Emits passes that each carry pieces of one or more axes. An axis that is shared between two passes is sorted as
 * Stockham's algorithm does it: the first piece twiddles and transposes, and the second can then work in place.
 */
export function emitAxisPasses(passes: readonly (readonly Piece[])[], fourier: Fourier, draft: Draft): void {
  const { form, direction, shape, scale, input, output } = fourier;
  const spectrum = form === 'half-to-real' ? input.shape : output.shape;
  const done = shape.map(() => 1);
  const placed = passes.map((pass) =>
    pass.map((piece) => {
      const before = done[piece.axis];
      done[piece.axis] *= piece.recipe.length;
      return { ...piece, before, after: shape[piece.axis] / done[piece.axis] };
    }),
  );

  // The arrays are chosen backward from the output. A pass works in place unless it transposes or has a real axis.
  const grids: Grid[] = [draft.grid(output)];
  for (const pass of placed.slice(1).reverse()) {
    const moves = pass.some(({ real, after }) => real || after > 1);
    grids.unshift(moves ? draft.temporary(spectrum, false) : grids[0]);
  }
  grids.unshift(draft.grid(input));

  for (const [number, pass] of placed.entries()) {
    const [from, to] = [grids[number], grids[number + 1]];
    const batchShape = spectrum.map((length, axis) => (pass.some((piece) => piece.axis === axis) ? 1 : length));
    const batch = draft.sweep({ shape: batchShape, strides: from.strides }, pass[0].axis);
    const pieces = pass.map((piece) => ({
      ...piece,
      loop: draft.builder.loop('a', piece.real ? spectrum[piece.axis] : piece.recipe.length),
      column: draft.builder.loop('c', piece.after),
      row: draft.builder.loop('r', piece.before),
    }));
    type Placed = (typeof pieces)[number];
    const slowestFirst = pieces.toSorted((a, b) => Math.abs(from.strides[b.axis]) - Math.abs(from.strides[a.axis]));

    /** The grid's point, where the current piece is at `position` and the others at their loops. */
    const pointOf = (current: Placed, position: Index, written: boolean): Index[] =>
      pieces.reduce(
        (point, piece) => {
          const { axis, loop, column, row } = piece;
          const own = piece === current ? position : along(loop);
          const high = written ? sum(along(column, loop.extent), own) : sum(scaled(own, column.extent), along(column));
          return point.with(axis, sum(scaled(high, row.extent), along(row)));
        },
        [...batch.at(ZERO)],
      );

    const emitPieces = (builder: Builder, lines: Lines): void => {
      const loops = slowestFirst.map(({ loop }) => loop);
      const locals = pieces.slice(1).map(() => builder.buffer(product(loops.map(({ extent }) => extent))));
      for (const [step, piece] of pieces.entries()) {
        const { axis, real, recipe, column } = piece;
        const depth = slowestFirst.indexOf(piece);
        const [outer, inner] = [loops.slice(0, depth), loops.slice(depth + 1)];
        const inLocal = (position: Index): Index => substitute(rowMajor(loops), piece.loop, position);
        const source: Source = (position) =>
          step === 0 ? from.read(pointOf(piece, position, false)) : load(locals[step - 1], inLocal(position));
        const write: Sink = (position, value) =>
          step < locals.length
            ? [store(locals[step], inLocal(position), value)]
            : to.write(pointOf(piece, position, true), times(value, number === passes.length - 1 ? scale : 1));
        const sink: Sink = (bin, value) =>
          write(bin, column.extent > 1 ? mul(value, root(shape[axis], along(column, direction), bin)) : value);
        const job: DftJob = {
          real,
          direction,
          lines: { outer: [...lines.outer, ...outer], inner: [...inner, ...lines.inner] },
          source,
          sink,
        };
        builder.emit(recipe, real ? asPlainReal(job, fourier, recipe.length) : job);
      }
    };

    const halves = pieces.flatMap(({ column, row }) => [column, row]);
    const lines = { outer: batch.lines.outer, inner: [...halves, ...batch.lines.inner] };
    if (pieces.length === 1) emitPieces(draft.builder, lines);
    else draft.builder.tile(lines, (inside) => emitPieces(inside, ONE_LINE));
  }
}
