import { along, type Index, iterationsOf, rowMajor, scaled, sum } from '../../ir/affine.js';
import { mul, root } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Recipe } from '../recipes/recipe.js';
import { composed, type Rule } from '../recipes/rule.js';

/**
 * Cooley–Tukey for a line too long for one tile, with factors that each fit one. The transposes and twiddles of the
 * textbook's six steps fold into the tiles' loads and stores, which leaves one pass over memory for each factor.
 */
export const sixStep: Rule = {
  propose(task, search) {
    const { length, width } = task;
    if (task.real || !search.wantsTiles(task)) return [];
    return search.tileFactors(length).map((factor) => {
      const other = length / factor;
      const columns = search.best({ ...task, length: factor, width: width * other });
      const rows = search.best({ ...task, length: other, width: width * factor });
      return composed('six-step', task, [columns, rows], other * columns.cost + factor * rows.cost);
    });
  },

  /**
   * The pass of the first factor does all the reordering, so each later pass writes the same positions that it reads
   * and can work in place.
   */
  emit(recipe, job, builder) {
    const factors = factorsOf(recipe);
    let { source } = job;
    let done = 1;
    for (const [number, factor] of factors.entries()) {
      const bins = builder.loop('r', done);
      const later = factors.slice(number + 1).map(({ length }) => builder.loop('c', length));
      const [column, columns] = [rowMajor(later), iterationsOf(later)];
      const start = sum(scaled(rowMajor(later.toReversed()), done * factor.length), along(bins));
      const place = (digit: Index): Index => sum(start, scaled(digit, bins.extent));
      const twiddle = (bin: Index): Expr => root(factor.length * columns, scaled(column, job.direction), bin);
      const next = columns > 1 ? builder.temporary(job.lines, recipe.length) : job;
      builder.emit(factor, {
        ...job,
        lines: { ...job.lines, inner: [...later, bins, ...job.lines.inner] },
        source: (point) => source(number === 0 ? sum(scaled(point, columns), column) : place(point)),
        sink: (bin, value) => next.sink(place(bin), columns > 1 ? mul(value, twiddle(bin)) : value),
      });
      source = next.source;
      done *= factor.length;
    }
  },
};

function factorsOf(recipe: Recipe): readonly Recipe[] {
  return recipe.rule === 'six-step' ? [recipe.parts[0], ...factorsOf(recipe.parts[1])] : [recipe];
}
