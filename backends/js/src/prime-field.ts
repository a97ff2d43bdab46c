import type { Compute } from './strips.js';

/** Adding and then subtracting this rounds a double to an integer, much faster than `Math.round` does. */
const ROUNDING = 2 ** 52;

/** Arithmetic on integers held in doubles. It has no branch and no `%`, both of which are slow on such data. */
export function primeField(modulus: number): Compute {
  return (op, values, to, a, b, count) =>
    op === 'mul' ? multiply(values, to, a, b, count, modulus) : combine(op, values, to, a, b, count, modulus);
}

function multiply(values: Float64Array, to: number, a: number, b: number, count: number, modulus: number): void {
  const reciprocal = 1 / modulus;
  for (let at = 0; at < count; at++) {
    const x = values[a + at];
    const y = values[b + at];
    const quotient = x * y * reciprocal + ROUNDING - ROUNDING;
    // Doubles give the remainder's high bits, and 32-bit integers its low ones.
    const rough = x * y - quotient * modulus;
    const rest = rough + ((Math.imul(x, y) - Math.imul(quotient, modulus) - rough) | 0);
    values[to + at] = rest + modulus * Number(rest < 0);
  }
}

function combine(
  op: Parameters<Compute>[0],
  values: Float64Array,
  to: number,
  a: number,
  b: number,
  count: number,
  modulus: number,
): void {
  const weight = op === 'neg' ? 0 : 1;
  const sign = op === 'add' ? 1 : -1;
  const excess = op === 'add' ? modulus : 0;
  for (let at = 0; at < count; at++) {
    const rest = weight * values[a + at] + sign * values[b + at] - excess;
    values[to + at] = rest + modulus * Number(rest < 0);
  }
}
