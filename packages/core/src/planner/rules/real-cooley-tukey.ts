import { along, type Index, reflected, scaled, sum } from '../../ir/affine.js';
import { conj, mul, root, within } from '../../ir/expressions.js';
import { properDivisors } from '../../math/integers.js';
import { binsOf, composed, type Rule, withInner } from '../recipes/rule.js';
import { guardedWrites, hermitian } from './views.js';

/**
 * Cooley–Tukey on real data, which also suits odd lengths. The columns are real transforms, so only half of the rows
 * remain; each row's upper bins are the conjugates of bins in a row that was left out.
 */
export const realCooleyTukey: Rule = {
  propose(task, search) {
    const { length, width } = task;
    if (!task.real || (length % 2 === 0 && !search.wantsTiles(task))) return [];
    const factors = search.wantsTiles(task) ? search.tileFactors(length) : properDivisors(length);
    return factors.map((height) => {
      const [columnCount, rowCount] = [length / height, binsOf(height)];
      const columns = search.best({ ...task, length: height, width: width * columnCount });
      const rows = search.best({ ...task, real: false, length: columnCount, width: width * rowCount });
      const mirroring = search.passCost({ ...task, inTile: true }, { radix: 1, irregular: true, readRun: length });
      const cost = columnCount * columns.cost + rowCount * (rows.cost + columnCount * mirroring);
      return composed('real-cooley-tukey', task, [columns, rows], cost);
    });
  },

  emit({ length, parts: [columns, rows] }, job, builder) {
    const { lines, direction } = job;
    const height = columns.length;
    const column = builder.loop('c', rows.length);
    const row = builder.loop('r', binsOf(height));
    const halves = builder.temporary(lines, rows.length * row.extent);
    const cell = (columnAt: Index, rowAt: Index): Index => sum(scaled(columnAt, row.extent), rowAt);
    const sampleOf = (point: Index): Index => sum(scaled(point, rows.length), along(column));
    const binOf = (point: Index): Index => sum(scaled(point, height), along(row));
    const columnJob = { real: true, direction, lines: withInner(lines, column) };
    const rowJob = { real: false, direction, lines: withInner(lines, row) };

    if (direction === -1) {
      const spectrum = hermitian(job.source, length);
      builder.emit(rows, {
        ...rowJob,
        source: (point) => spectrum(binOf(point)),
        sink: (at, value) => halves.sink(cell(at, along(row)), mul(value, root(length, along(row, -1), at))),
      });
      builder.emit(columns, {
        ...columnJob,
        source: (bin) => halves.source(cell(along(column), bin)),
        sink: (point, value) => job.sink(sampleOf(point), value),
      });
      return;
    }

    builder.emit(columns, {
      ...columnJob,
      source: (point) => job.source(sampleOf(point)),
      sink: (bin, value) => halves.sink(cell(along(column), bin), mul(value, root(length, along(column), bin))),
    });
    // Row 0, and the middle row of an even height, are their own mirror images.
    const hasMirror = within(along(row), 1, (height + 1) >> 1);
    builder.emit(rows, {
      ...rowJob,
      source: (point) => halves.source(cell(point, along(row))),
      sink(at, value) {
        const bin = binOf(at);
        // Bins in the lower half of the spectrum are written as they are, and the others as their mirror images. For an
        // odd length, every row crosses the middle at the same position, so the guards need not depend on the row.
        const [position, turn, end] =
          length % 2 === 1 ? [at, binsOf(rows.length), rows.length] : [bin, binsOf(length), length];
        return [
          ...guardedWrites(job.sink(bin, value), within(position, 0, turn)),
          ...guardedWrites(job.sink(reflected(bin, length), conj(value)), within(position, turn, end), hasMirror),
        ];
      },
    });
  },
};
