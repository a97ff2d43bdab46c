import { type Index, sum, ZERO } from '../../ir/affine.js';
import { add, filled, indexTable, sampled, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { isPrime, multiplyMod, primitiveRoot } from '../../math/integers.js';
import type { Element } from '../../math/ring.js';
import { unitRoot } from '../../math/roots.js';
import { type Coroutine, inRanges } from '../../support/coroutine.js';
import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import { type Candidate, composed, type DftJob, type Rule, type Task } from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';
import { convolutionOf, emitConvolution, isSmooth } from './convolution.js';
import { gathered, guardedWrites, padded } from './views.js';

/** The sums X[k] = Σj x[j]·weight(jk mod p), ready to be read. */
export interface PrimeSums {
  /** Σj x[j], which is X[0] where weight(0) is 1. */
  readonly total: Expr;
  /** The point x[0]. */
  readonly first: Expr;
  /** X[k] without the term of x[0], for k ≥ 1. */
  rest(bin: Index): Expr;
}

/** A prime length: taken in the order of a generator's powers, all points but the first make a cyclic convolution. */
export const rader: Rule = {
  propose(task, search) {
    if (task.real || !suitsRader(task, search) || !isSmooth(task.length - 1, search)) return [];
    return [raderCandidate('rader', task, task.length - 1, search)];
  },

  emit(recipe, job, builder) {
    const { length } = recipe;
    const sums = emitPrimeSums(recipe, job, (exponent) => unitRoot(length, job.direction * exponent), builder);
    builder.map(job.lines, length - 1, (at) => job.sink(sum(at, 1), add(sums.first, sums.rest(sum(at, 1)))));
    builder.map(job.lines, 1, () => job.sink(ZERO, sums.total));
  },
};

export function suitsRader({ length }: Task, search: Search): boolean {
  return search.isComplex && length > 2 && isPrime(length);
}

export function raderCandidate(rule: 'rader' | 'real-rader', task: Task, length: number, search: Search): Candidate {
  const convolution = convolutionOf(length, task, search);
  const permutations = 2 * task.length * search.passCost(task, { radix: 1, irregular: true, readRun: length });
  const ends = 2 * search.passCost(task, { radix: 1 });
  const span = Math.max(convolution.span, task.length);
  return composed(rule, task, [{ ...convolution, span }], convolution.cost + permutations + ends);
}

/**
 * Emits the cyclic convolution that gives the sums for a prime length p and any function `weight`. The recipe's part is
 * the convolution's transform, whose length is p − 1, or at least 2p − 3 if the convolution is padded.
 */
export function emitPrimeSums(
  { length: prime, parts: [transform] }: Recipe,
  { real, lines, source }: Omit<DftJob, 'sink' | 'direction'>,
  weight: (exponent: number) => Element,
  builder: Builder,
): PrimeSums {
  const period = prime - 1;
  const powers = indexTable('powers', period, prime, () => {
    const generator = primitiveRoot(prime);
    const values = new Int32Array(period);
    return filled(values, (at) => (at === 0 ? 1 : multiplyMod(values[at - 1], generator, prime)));
  });
  const logarithms = indexTable('logarithms', prime, period, function* () {
    const [ordered, values] = [yield* powers.computed(), new Int32Array(prime)];
    yield* inRanges(period, (first, end) => {
      for (let at = first; at < end; at++) values[ordered[at]] = (period - at) % period;
    });
    return values;
  });
  function* kernel(): Coroutine<Float64Array> {
    const ordered = yield* powers.computed();
    return yield* sampled(transform.length, (at) => {
      const lag = at < period ? at : at - transform.length;
      return lag > -period ? weight(ordered[(period - lag) % period]) : [0, 0];
    });
  }

  // The first point is copied, because the source may be the memory that the caller is overwriting by the time that it
  // needs this point.
  const [first, others] = [0, 1].map(() => builder.temporary(lines, 1, real));
  const convolved = builder.temporary(lines, period, real);
  builder.map(lines, 1, () => first.sink(ZERO, source(ZERO)));
  emitConvolution(
    transform,
    {
      real,
      lines,
      kernel,
      source: padded(gathered(source, powers, lines, builder), period),
      sink: (at, value) => guardedWrites(convolved.sink(at, value), within(at, 0, period)),
      total: others.sink,
    },
    builder,
  );
  return {
    total: add(first.source(ZERO), others.source(ZERO)),
    first: first.source(ZERO),
    rest: gathered(convolved.source, logarithms, lines, builder),
  };
}
