import { cooleyTukey } from './cooley-tukey.js';
import { composed, type Rule } from './rule.js';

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

  emit: cooleyTukey.emit,
};
