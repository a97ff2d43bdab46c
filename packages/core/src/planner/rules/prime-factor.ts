import { along, scaled, sum } from '../../ir/affine.js';
import { filled, indexTable } from '../../ir/expressions.js';
import { leadingPrimePower } from '../../math/integers.js';
import { composed, type Rule, withInner } from '../recipes/rule.js';
import { gathered } from './views.js';

/** Good and Thomas: for coprime factors, two permutations turn the transform into a 2-D one with no twiddles. */
export const primeFactor: Rule = {
  propose(task, search) {
    const { length, width } = task;
    const factor = leadingPrimePower(length);
    if (task.real || factor === length || search.wantsTiles(task)) return [];
    const other = length / factor;
    const columns = search.best({ ...task, length: factor, width: width * other });
    const rows = search.best({ ...task, length: other, width: width * factor });
    const permutations = 2 * length * search.passCost(task, { radix: 1, irregular: true, readRun: length });
    return [composed('prime-factor', task, [columns, rows], other * columns.cost + factor * rows.cost + permutations)];
  },

  emit({ length, parts: [columns, rows] }, job, builder) {
    const { lines } = job;
    const [height, width] = [columns.length, rows.length];
    const permutation = (name: string, at: (position: number) => number) =>
      indexTable(name, length, length, () => filled(new Int32Array(length), at));
    const toGrid = permutation('toGrid', (at) => (Math.floor(at / width) * width + (at % width) * height) % length);
    const fromGrid = permutation('fromGrid', (bin) => (bin % width) * height + (bin % height));

    const grid = gathered(job.source, toGrid, lines, builder);
    const column = builder.loop('c', width);
    const row = builder.loop('r', height);
    const transposed = builder.temporary(lines, length);
    const spectrum = builder.temporary(lines, length);
    builder.emit(columns, {
      ...job,
      lines: withInner(lines, column),
      source: (point) => grid(sum(scaled(point, width), along(column))),
      sink: (bin, value) => transposed.sink(sum(along(column, height), bin), value),
    });
    builder.emit(rows, {
      ...job,
      lines: withInner(lines, row),
      source: (point) => transposed.source(sum(scaled(point, height), along(row))),
      sink: (bin, value) => spectrum.sink(sum(scaled(bin, height), along(row)), value),
    });
    const ordered = gathered(spectrum.source, fromGrid, lines, builder);
    builder.map(lines, length, (bin) => job.sink(bin, ordered(bin)));
  },
};
