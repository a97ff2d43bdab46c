import { within } from '../../ir/expressions.js';
import type { Builder } from '../recipes/builder.js';
import { binsOf, type DftJob, type Rule } from '../recipes/rule.js';
import { guardedWrites, hermitian } from './views.js';

/**
 * A length that is one of the target's radices takes a single butterfly. A real transform uses the complex butterfly,
 * and lowering removes the arithmetic on its zero inputs and unused outputs.
 */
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

  emit: ({ length }, job, builder) => emitButterfly(length, job, builder, false),
};

export function emitButterfly(length: number, job: DftJob, builder: Builder, dense: boolean): void {
  let { source, sink } = job;
  if (job.real && job.direction === -1) source = hermitian(job.source, length);
  else if (job.real) sink = (bin, value) => guardedWrites(job.sink(bin, value), within(bin, 0, binsOf(length)));
  builder.butterfly(length, { ...job, source, sink }, dense);
}
