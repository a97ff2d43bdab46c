import { nextSmooth, primeFactors, properDivisors } from '../../math/integers.js';
import { isSmooth } from '../../planner/rules/convolution.js';
import type { FieldContext } from './field.js';

/** Products are taken modulo x^n − 1, x^n + 1, or x^2n + x^n + 1. In the last two, x is a root of unity. */
export type Wrap = 'cyclic' | 'negacyclic' | 'trinomial';

/** How to multiply polynomials of `length` coefficients. Plain data. */
export type Method = { readonly wrap: Wrap; readonly length: number; readonly cost: number } & (
  | { readonly by: 'schoolbook' }
  /** Transforms of length `points`, which leave a short product to compute at each point. */
  | { readonly by: 'roots'; readonly points: number }
  /** Transforms of `columns` polynomials, which leave twice that many products for `inner`. */
  | { readonly by: 'nussbaumer'; readonly columns: number; readonly inner: Method }
);

/** A schoolbook product is one codelet, whose size is the square of this. */
const LONGEST_SCHOOLBOOK = 8;
/**
 * The cost of a multiply-add of two values that are not known in advance. The unit is the cost per point of a radix-2
 * pass.
 */
const MULTIPLY_ADD_COST = 2.5;

/** The cheapest way to multiply with exactly this length and wrap, if there is one. */
export function exactMethod(length: number, wrap: Wrap, context: FieldContext): Method | undefined {
  const methods: Method[] = [];
  if (length <= LONGEST_SCHOOLBOOK) {
    methods.push({ by: 'schoolbook', wrap, length, cost: MULTIPLY_ADD_COST * length ** 2 });
  }
  for (let block = 1; block <= LONGEST_SCHOOLBOOK && wrap !== 'trinomial'; block++) {
    if (length % block === 0) methods.push(...byRoots(length / block, block, wrap, context));
  }
  if (length > LONGEST_SCHOOLBOOK && wrap === rootlessWrap(context) && length === rootlessLength(length, context)) {
    methods.push(byNussbaumer(length, wrap, context));
  }
  return cheapest(methods);
}

/** The cheapest method for a product of `least` coefficients, in a ring that is long enough for nothing to wrap. */
export function paddedMethod(least: number, context: FieldContext): Method {
  const { order } = context.field;
  const transformed = [...properDivisors(order), order].flatMap((points) => {
    const block = Math.ceil(least / points);
    return block <= LONGEST_SCHOOLBOOK ? byRoots(points, block, 'cyclic', context) : [];
  });
  const rootless = exactMethod(rootlessLength(least, context), rootlessWrap(context), context);
  return cheapest([rootless, exactMethod(least, 'cyclic', context), ...transformed]) as Method;
}

export function cheapest(methods: readonly (Method | undefined)[]): Method | undefined {
  return methods.reduce((best, method) => (method && (!best || method.cost < best.cost) ? method : best), undefined);
}

function byRoots(points: number, block: number, wrap: Wrap, { field, chooser }: FieldContext): Method[] {
  const order = wrap === 'cyclic' ? points : 2 * points;
  if (points === 1 || field.order % order !== 0 || !isSmooth(points, chooser.search)) return [];
  // A butterfly of odd prime radix takes about half its square in multiplications.
  const passes = primeFactors(points).reduce((total, prime) => total + (prime === 2 ? 1 : 0.7 * prime), 0);
  const length = points * block;
  return [{ by: 'roots', wrap, length, points, cost: length * (3 * passes + MULTIPLY_ADD_COST * block) }];
}

function byNussbaumer(length: number, wrap: Wrap, context: FieldContext): Method {
  const [radix, period] = wrap === 'trinomial' ? [3, length / 2] : [2, length];
  let [columns, passes] = [1, 2];
  for (; (columns * radix) ** 2 <= period; passes++) columns *= radix;
  const inner = exactMethod(length / columns, wrap, context) as Method;
  return { by: 'nussbaumer', wrap, length, columns, inner, cost: 6 * length * passes + 2 * columns * inner.cost };
}

/**
 * The ring for Nussbaumer's method. Its inverse transforms divide by their length, and 2 has no inverse modulo 2, so
 * that field uses radix 3 and the trinomial ring.
 */
function rootlessWrap({ field }: FieldContext): Wrap {
  return field.modulus === 2 ? 'trinomial' : 'negacyclic';
}

function rootlessLength(least: number, { field }: FieldContext): number {
  return field.modulus === 2 ? 2 * nextSmooth(least / 2, [3]) : nextSmooth(least, [2]);
}
