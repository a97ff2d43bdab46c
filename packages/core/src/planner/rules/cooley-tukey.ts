import { along, scaled, sum } from '../../ir/affine.js';
import { mul, root } from '../../ir/expressions.js';
import { primeFactors } from '../../math/integers.js';
import { type Candidate, composed, type Rule, withInner } from '../recipes/rule.js';

/**
 * N = R·M by decimation in frequency: transform M columns of length R, twiddle, and transform R rows of length M.
 * The temporary between them is stored transposed, so that applied again to the rows this is Stockham's
 * self-sorting algorithm.
 */
export const cooleyTukey: Rule = {
  propose(task, search) {
    const { length, width } = task;
    if (task.real || search.wantsTiles(task)) return [];
    const withRows = (columns: Candidate): Candidate => {
      const radix = columns.recipe.length;
      const rows = search.best({ ...task, length: length / radix, width: width * radix });
      return composed('cooley-tukey', task, [columns, rows], (length / radix) * columns.cost + radix * rows.cost);
    };

    const radices = search.target.radices.filter((radix) => radix < length && length % radix === 0);
    const candidates = radices.map((radix) => {
      const cost = radix * search.passCost(task, { radix, twiddled: true, readRun: (width * length) / radix });
      return withRows({ recipe: { rule: 'direct', length: radix, parts: [] }, cost, span: 0 });
    });

    const prime = primeFactors(length).at(-1) ?? length;
    if (prime === length || search.target.radices.includes(prime)) return candidates;
    const columns = search.best({ ...task, length: prime, width: (width * length) / prime });
    const twiddles = prime * search.passCost({ ...task, inTile: true }, { radix: 1, readRun: length });
    return [...candidates, withRows({ ...columns, cost: columns.cost + twiddles })];
  },

  emit({ length, parts: [columns, rows] }, job, builder) {
    const { lines, direction } = job;
    const column = builder.loop('c', rows.length);
    const row = builder.loop('r', columns.length);
    const transposed = builder.temporary(lines, length);
    builder.emit(columns, {
      ...job,
      lines: withInner(lines, column),
      source: (point) => job.source(sum(scaled(point, rows.length), along(column))),
      sink: (bin, value) =>
        transposed.sink(
          sum(along(column, columns.length), bin),
          mul(value, root(length, along(column, direction), bin)),
        ),
    });
    builder.emit(rows, {
      ...job,
      lines: withInner(lines, row),
      source: (point) => transposed.source(sum(scaled(point, columns.length), along(row))),
      sink: (bin, value) => job.sink(sum(scaled(bin, columns.length), along(row)), value),
    });
  },
};
