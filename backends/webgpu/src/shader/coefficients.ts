import type { Coefficient, Loop } from '@omnifft/core/backend';
import { iterationsOf, loopsUsedBy, rowMajor } from '@omnifft/core/ir';
import type { Dialect } from '../arithmetic/dialect.js';
import { u32 } from '../arithmetic/literals.js';
import type { Counters } from './indexing.js';
import type { Tables } from './tables.js';

/** A twiddle with more values than this is the product of two, from tables of about √order entries. */
const LONGEST_TWIDDLE_TABLE = 1024;

/** The functions that `printCoefficient` calls. */
export function coefficientFunctions({ pair, parts, scalarWords, add, sub, mul }: Dialect): string[] {
  const words =
    scalarWords === 1 ? 'tables[start + at]' : 'vec4u(tables[start + 2u * at], tables[start + 2u * at + 1u])';
  const [[a, b], [c, d]] = ['a', 'b'].map((name) => parts.map((part) => `${name}.${part}`));
  const product = `${pair}(${sub(mul(a, c), mul(b, d))}, ${add(mul(a, d), mul(b, c))})`;
  return [
    `fn entry(start: u32, at: u32) -> ${pair} { return bitcast<${pair}>(${words}); }`,
    `fn times(a: ${pair}, b: ${pair}) -> ${pair} { return ${product}; }`,
  ];
}

/** A pair of scalars, for a thread whose counters are those of `all`. */
export function printCoefficient(
  coefficient: Coefficient,
  all: readonly Loop[],
  { print }: Counters,
  tables: Tables,
): string {
  const entry = (start: number, at: string): string => `entry(${u32(start)}, ${at})`;
  if (coefficient.op === 'table')
    return entry(tables.whole(coefficient), `min(${print(coefficient.index)}, ${u32(coefficient.table.length)})`);

  const { order, exponent } = coefficient;
  const loops = loopsUsedBy(exponent, all);
  if (iterationsOf(loops) <= LONGEST_TWIDDLE_TABLE)
    return entry(tables.inOrder(coefficient, loops), print(rowMajor(loops)));

  const fine = 2 ** Math.ceil(Math.log2(order) / 2);
  const power = `u32((i32((${print(exponent[0])}) * (${print(exponent[1])})) % ${order} + ${order}) % ${order})`;
  const coarse = entry(tables.powers(coefficient, fine, Math.ceil(order / fine)), `${power} / ${u32(fine)}`);
  return `times(${coarse}, ${entry(tables.powers(coefficient, 1, fine), `${power} % ${u32(fine)}`)})`;
}
