import { within } from '../../ir/expressions.js';
import type { Builder } from '../recipes/builder.js';
import { binsOf, type DftJob, type Rule, type Sink } from '../recipes/rule.js';
import { guardedWrites, hermitian } from './views.js';

/**
 * A length that is one of the target's radices takes a single butterfly. A real transform uses the complex butterfly,
 * and lowering removes the arithmetic on its zero inputs and unused outputs.
 */
export const direct = {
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
} satisfies Rule;

export function emitButterfly(length: number, job: DftJob, builder: Builder, dense: boolean): void {
  builder.butterfly(length, asComplex(job, length), dense);
}

/** Expresses a real transform as the complex one of the same length. A complex transform is returned as it is. */
export function asComplex(job: DftJob, length: number): DftJob {
  if (!job.real) return job;
  if (job.direction === -1) return { ...job, real: false, source: hermitian(job.source, length) };
  const sink: Sink = (bin, value) => guardedWrites(job.sink(bin, value), within(bin, 0, binsOf(length)));
  return { ...job, real: false, sink };
}
