import type { Compute } from './strips.js';

/** Arithmetic on integers held in doubles. It has no branch and no `%`, both of which are slow on such data. */
export function primeField(modulus: number): Compute {
  const reciprocal = 1 / modulus;
  return (op, values, to, a, b, count) => {
    if (op === 'mul') {
      for (let at = 0; at < count; at++) {
        const x = values[a + at];
        const y = values[b + at];
        const quotient = Math.floor(x * y * reciprocal + 0.5);
        // Doubles give the remainder's high bits, and 32-bit integers its low ones.
        const rough = x * y - quotient * modulus;
        const rest = rough + ((Math.imul(x, y) - Math.imul(quotient, modulus) - rough) | 0);
        values[to + at] = rest + modulus * Number(rest < 0);
      }
      return;
    }
    const weight = op === 'neg' ? 0 : 1;
    const sign = op === 'add' ? 1 : -1;
    const excess = op === 'add' ? modulus : 0;
    for (let at = 0; at < count; at++) {
      const rest = weight * values[a + at] + sign * values[b + at] - excess;
      values[to + at] = rest + modulus * Number(rest < 0);
    }
  };
}
