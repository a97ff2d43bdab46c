import { along, type Index, scaled, sum } from '../../ir/affine.js';
import { add, constant, mul, root, sub, times, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { inverseMod } from '../../math/integers.js';
import type { Lines, Sink, Source } from '../../planner/recipes/rule.js';
import { guardedWrites, padded } from '../../planner/rules/views.js';
import { across, emitSmooth, type FieldContext, type Product } from './field.js';
import { cheapest, exactMethod, type Method, paddedMethod, type Wrap } from './method.js';
import { emitNussbaumer } from './nussbaumer.js';

/** The whole product of polynomials with these numbers of coefficients. */
export function emitPlainProduct(lengths: readonly number[], product: Product, context: FieldContext): void {
  const length = lengths[0] + lengths[1] - 1;
  const factors = product.factors.map(({ lines, source }, at) => ({ lines, source: padded(source, lengths[at]) }));
  const sink: Sink = (position, value) => guardedWrites(product.sink(position, value), within(position, 0, length));
  emitProduct(paddedMethod(length, context), { factors, lines: product.lines, sink }, context);
}

/** The product modulo x^length ∓ 1. Where no method fits that ring, or none is cheap, the whole product is folded. */
export function emitWrappedProduct(
  length: number,
  wrap: 'cyclic' | 'negacyclic',
  product: Product,
  context: FieldContext,
): void {
  const exact = exactMethod(length, wrap, context);
  if (exact && exact === cheapest([exact, paddedMethod(2 * length - 1, context)])) {
    emitProduct(exact, product, context);
    return;
  }
  const { lines, sink } = product;
  const whole = context.builder.temporary(lines, 2 * length - 1);
  emitPlainProduct([length, length], { ...product, sink: whole.sink }, context);
  const [fold, upper] = [wrap === 'cyclic' ? add : sub, padded(whole.source, 2 * length - 1)];
  context.builder.map(lines, length, (at) => sink(at, fold(whole.source(at), upper(sum(at, length)))));
}

function emitProduct(method: Method, product: Product, context: FieldContext): void {
  if (method.by === 'roots') emitByRoots(method.points, method.length / method.points, method.wrap, product, context);
  else if (method.by === 'nussbaumer') {
    emitNussbaumer(method, product, context, (inner, inside) => emitProduct(method.inner, inner, inside));
  } else {
    const { length, wrap } = method;
    const [a, b] = product.factors.map(({ source }) => coefficientsOf(source, length));
    const terms = wrapped(schoolbook(a, b), length, wrap);
    context.builder.map(product.lines, 1, () => terms.flatMap((term, at) => product.sink(sum(at), term)));
  }
}

function coefficientsOf(source: Source, length: number): Expr[] {
  return Array.from({ length }, (_, at) => source(sum(at)));
}

/** The schoolbook product. It has twice as many coefficients as a factor, and the last of them is zero. */
function schoolbook(a: readonly Expr[], b: readonly Expr[]): Expr[] {
  const terms = Array<Expr>(2 * a.length).fill(constant(0));
  for (const [i, left] of a.entries())
    for (const [j, right] of b.entries()) terms[i + j] = add(terms[i + j], mul(left, right));
  return terms;
}

function wrapped(terms: readonly Expr[], length: number, wrap: Wrap): Expr[] {
  const [lower, half] = [terms.slice(0, length), length / 2];
  if (wrap !== 'trinomial') return lower.map((term, at) => (wrap === 'cyclic' ? add : sub)(term, terms[at + length]));
  // With z = x^half, z² is −z − 1 and z³ is 1.
  return lower.map((term, at) => {
    const less = sub(term, terms[length + (at % half)]);
    return at < half ? add(less, terms[length + half + at]) : less;
  });
}

/**
 * Multiplies by number-theoretic transforms. With y = x^block, a polynomial is `block` interleaved polynomials in y.
 * Transforming those evaluates them at a root of unity y, which leaves a short product modulo x^block − y at each
 * point. So the field needs only some of the roots, as in ML-KEM.
 */
function emitByRoots(
  points: number,
  block: number,
  wrap: Wrap,
  { factors, lines, sink }: Product,
  context: FieldContext,
): void {
  const { builder, field } = context;
  const part = builder.loop('p', block);
  const position = (point: Index, offset: Index = along(part)): Index => sum(scaled(point, block), offset);
  const twisted = (value: Expr, point: Index, direction: number): Expr =>
    wrap === 'cyclic' ? value : mul(value, root(2 * points, point, sum(direction)));
  const transform = (over: Lines, direction: 1 | -1, source: Source, to: Sink): void =>
    emitSmooth(points, { lines: across(over, part), direction, source, sink: to }, context);

  const [a, b] = factors.map((factor) => {
    const spectrum = builder.temporary(factor.lines, points * block);
    transform(
      factor.lines,
      1,
      (point) => twisted(factor.source(position(point)), point, 1),
      (bin, value) => spectrum.sink(position(bin), value),
    );
    return (bin: Index): Expr[] => coefficientsOf((at) => spectrum.source(position(bin, at)), block);
  });

  let spectrum: Source = (bin) => mul(a(bin)[0], b(bin)[0]);
  if (block > 1) {
    const products = builder.temporary(lines, points * block);
    builder.map(lines, points, (bin) => {
      const y = root(wrap === 'cyclic' ? points : 2 * points, wrap === 'cyclic' ? bin : sum(scaled(bin, 2), 1), sum(1));
      const terms = schoolbook(a(bin), b(bin));
      return terms
        .slice(0, block)
        .flatMap((term, at) => products.sink(position(bin, sum(at)), add(term, mul(terms[at + block], y))));
    });
    spectrum = (bin) => products.source(position(bin));
  }
  const scale = inverseMod(points, field.modulus);
  transform(lines, -1, spectrum, (point, value) => sink(position(point), times(twisted(value, point, -1), scale)));
}
