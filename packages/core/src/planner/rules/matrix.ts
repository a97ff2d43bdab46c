import { along, scaled, sum } from '../../ir/affine.js';
import { mul, root } from '../../ir/expressions.js';
import { type Candidate, composed, type Rule, withInner } from '../recipes/rule.js';
import { direct, emitButterfly } from './direct.js';

/**
 * Every butterfly is a dense matrix product, F·(T ⊙ X). That is decimation in time, with the twiddles on the way in:
 * N = M·R as R transforms of length M, and then one product of side R. A length that is a radix has no parts.
 */
export const matrix: Rule = {
  strategy: 'matrix',

  propose(task, search) {
    const { length, width } = task;
    const dense = ({ recipe, ...price }: Candidate): Candidate => ({ ...price, recipe: { ...recipe, rule: 'matrix' } });
    const single = direct.propose(task, search).map(dense);
    if (single.length > 0 || task.real || search.wantsTiles(task)) return single;
    return search.target.radices
      .filter((radix) => length % radix === 0)
      .map((radix) => {
        const rest = length / radix;
        const columns = search.best({ ...task, length: rest, width: width * radix });
        const cost = radix * search.passCost(task, { radix, twiddled: true, writeRun: width * rest });
        const rows = dense({ recipe: { rule: 'direct', length: radix, parts: [] }, cost, span: 0 });
        return composed('matrix', task, [columns, rows], radix * columns.cost + rest * cost);
      });
  },

  emit({ length, parts: [columns, rows] }, job, builder) {
    if (!columns) return emitButterfly(length, job, builder, true);
    const { lines, direction } = job;
    const column = builder.loop('c', rows.length);
    const row = builder.loop('r', columns.length);
    const grid = builder.temporary(lines, length);
    builder.emit(columns, {
      ...job,
      lines: withInner(lines, column),
      source: (point) => job.source(sum(scaled(point, rows.length), along(column))),
      sink: (bin, value) => grid.sink(sum(scaled(bin, rows.length), along(column)), value),
    });
    builder.emit(rows, {
      ...job,
      lines: withInner(lines, row),
      source: (point) =>
        mul(grid.source(sum(along(row, rows.length), point)), root(length, along(row, direction), point)),
      sink: (bin, value) => job.sink(sum(scaled(bin, columns.length), along(row)), value),
    });
  },
};
