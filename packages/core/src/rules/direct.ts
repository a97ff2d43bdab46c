import { within } from '../ir/expressions.js';
import { binsOf, type Rule } from './rule.js';
import { guardedWrites, hermitian } from './views.js';

/** One codelet. A real one is the complex one, less whatever its zero inputs and unused outputs make dead. */
export const direct: Rule = {
  propose(task, search) {
    const { length, real } = task;
    if (length > 1 && !search.target.radices.includes(length)) return [];
    return [
      {
        recipe: { rule: 'direct', length, parts: [] },
        cost: length * search.passCost(task, { radix: length, real }),
        span: 0,
      },
    ];
  },

  emit({ length }, job, builder) {
    if (!job.real) builder.butterfly(length, job);
    else if (job.direction === -1) builder.butterfly(length, { ...job, source: hermitian(job.source, length) });
    else {
      builder.butterfly(length, {
        ...job,
        sink: (bin, value) => guardedWrites(job.sink(bin, value), within(bin, 0, binsOf(length))),
      });
    }
  },
};
