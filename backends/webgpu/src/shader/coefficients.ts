import type { Coefficient, Loop } from '@omnifft/core/backend';
import { roundUp } from '@omnifft/core/backend';
import { iterationsOf, loopsUsedBy, rangeOf, rowMajor } from '@omnifft/core/ir';
import type { Dialect } from '../arithmetic/dialect.js';
import { u32 } from '../arithmetic/literals.js';
import type { PrintedCounters } from './indexing.js';
import type { Root, Tables } from './tables.js';

/**
 * A twiddle with more values than this is a long twiddle: the product of two entries, from tables of about √order
 * entries.
 */
const LONGEST_TWIDDLE_TABLE = 1024;

/**
 * A long twiddle's exponent stays below this, so that it means the same signed or unsigned. Metal has also been seen
 * to take wrong remainders of values near 2³²: https://github.com/HigherOrderCO/Bend/issues/824.
 */
const EXPONENT_LIMIT = 2 ** 31;

/** The WGSL functions through which a kernel reads its tables. */
export function tableFunctions({ pair, parts, scalarWords, add, sub, mul }: Dialect): string[] {
  const words =
    scalarWords === 1 ? 'tables[start + at]' : 'vec4u(tables[start + 2u * at], tables[start + 2u * at + 1u])';
  const [[a, b], [c, d]] = ['a', 'b'].map((name) => parts.map((part) => `${name}.${part}`));
  const product = `${pair}(${sub(mul(a, c), mul(b, d))}, ${add(mul(a, d), mul(b, c))})`;
  return [
    `fn entry(start: u32, at: u32) -> ${pair} { return bitcast<${pair}>(${words}); }`,
    // Adreno's driver miscompiles a vector that is indexed at run time: https://github.com/pytorch/executorch/pull/18449.
    'fn tableWord(start: u32, at: u32) -> u32 { let two = tables[start + at / 2u]; return select(two.x, two.y, at % 2u == 1u); }',
    `fn times(a: ${pair}, b: ${pair}) -> ${pair} { return ${product}; }`,
  ];
}

/**
 * The multiple of a root's order that makes its exponent non-negative at every iteration, and how large the exponent
 * then gets. The shader can so reduce it with an unsigned remainder. A signed one is legal WGSL, but under wgpu NVIDIA's
 * drivers take its operands for unsigned: https://github.com/gfx-rs/wgpu/issues/8191.
 */
function biasedExponent({ order, exponent }: Root): { bias: number; largest: number } {
  const [left, right] = exponent.map(rangeOf);
  const corners = left.flatMap((a) => right.map((b) => a * b));
  const bias = roundUp(Math.max(0, -Math.min(...corners)), order);
  return { bias, largest: Math.max(...corners) + bias };
}

/** Whether a coefficient is a root with too many values to tabulate, which `printLongTwiddle` can compute instead. */
export function isLongTwiddle(coefficient: Coefficient, loops: readonly Loop[]): coefficient is Root {
  return (
    coefficient.op === 'root' &&
    iterationsOf(loopsUsedBy(coefficient.exponent, loops)) > LONGEST_TWIDDLE_TABLE &&
    biasedExponent(coefficient).largest < EXPONENT_LIMIT
  );
}

/** A root as the product of a coarse and a fine power, each from a table of about √order entries. */
export function printLongTwiddle(root: Root, { print }: PrintedCounters, tables: Tables): string {
  const { order, exponent } = root;
  const fine = 2 ** Math.ceil(Math.log2(order) / 2);
  // A negative product wraps modulo 2³², and adding the bias wraps it back.
  const power = `((${print(exponent[0])}) * (${print(exponent[1])}) + ${u32(biasedExponent(root).bias)}) % ${u32(order)}`;
  const coarse = entry(tables.powers(root, fine, Math.ceil(order / fine)), `${power} / ${u32(fine)}`);
  return `times(${coarse}, ${entry(tables.powers(root, 1, fine), `${power} % ${u32(fine)}`)})`;
}

/** A coefficient as one read of a table. `loops` are all those for which the thread has counters. */
export function printTabulated(
  coefficient: Coefficient,
  loops: readonly Loop[],
  { print }: PrintedCounters,
  tables: Tables,
): string {
  if (coefficient.op === 'table')
    return entry(tables.whole(coefficient), `min(${print(coefficient.index)}, ${u32(coefficient.table.length)})`);
  const used = loopsUsedBy(coefficient.exponent, loops);
  return entry(tables.inOrder(coefficient, used), print(rowMajor(used)));
}

function entry(start: number, at: string): string {
  return `entry(${u32(start)}, ${at})`;
}
