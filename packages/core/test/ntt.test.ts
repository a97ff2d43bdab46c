import { expect, test } from 'vitest';
import { interpret } from '../src/ir/interpret.js';
import { problemOf } from '../src/runtime/kinds.js';
import { planIR } from '../src/runtime/plan-ir.js';
import { noise, run, SMALL_TARGET } from './support.js';

function power(base, exponent, modulus) {
  let result = 1n;
  for (const bit of exponent.toString(2))
    result = (result * result * (bit === '1' ? BigInt(base) : 1n)) % BigInt(modulus);
  return Number(result);
}

/** Any 32-bit words, so most are above a small modulus. */
const words = (length, seed) => Uint32Array.from(noise(length, seed), (value, at) => (at ? value * 2 ** 32 : -1));

test.each([
  [1, 2, 1, false],
  [1, 3, 2, true],
  [2, 3, 2, false],
  [8, 998244353, 3, true],
  [256, 4293918721, 19, true],
  [420, 4293918721, 19, false],
  [96, 12289, 11, true],
  [60, 2013265921, 31, false],
  [11, 23, 5, true],
  [286, 859, 2, false],
  [113, 227, 2, false],
])('length %i modulo %i is the defining sum', (length, modulus, generator, negacyclic) => {
  const order = negacyclic ? 2 * length : length;
  const root = power(generator, (modulus - 1) / order, modulus);
  const signal = words(length);
  const powers = Array.from({ length: order }, (_, exponent) => BigInt(power(root, exponent, modulus)));
  const expected = signal.map((_, bin) => {
    const terms = [...signal].map(
      (value, at) => BigInt(value) * powers[(at * (negacyclic ? 2 * bin + 1 : bin)) % order],
    );
    return Number(terms.reduce((a, b) => a + b) % BigInt(modulus));
  });
  const transform = (kind, data) => {
    const spec = { kind, shape: [length], modulus, negacyclic };
    return run(planIR(spec, SMALL_TARGET), data, Uint32Array);
  };
  expect(transform('ntt', signal)).toEqual(expected);
  expect(transform('intt', expected)).toEqual(signal.map((value) => value % modulus));
});

// The interpreter also fails on a dependence between iterations, which a backend might get away with.
test.each([
  [2, 40, 'none'],
  [2, 13, 'cyclic'],
  [3, 64, 'negacyclic'],
  [17, 32, 'negacyclic'],
  [17, 48, 'cyclic'],
  [4294967291, 21, 'none'],
])('modulo %i, a product of length %i with wrap %s is the schoolbook one', (modulus, length, wrap) => {
  const [a, b] = [words(length, 2), words(length, 3)];
  const sums = Array(wrap === 'none' ? 2 * length - 1 : length).fill(0n);
  for (const [i, left] of a.entries()) {
    for (const [j, right] of b.entries()) {
      const sign = wrap === 'negacyclic' && i + j >= length ? modulus - 1 : 1;
      sums[(i + j) % sums.length] += BigInt(left) * BigInt(right) * BigInt(sign);
    }
  }
  const product = new Uint32Array(sums.length);
  interpret(planIR({ kind: 'polymul', shape: [length], modulus, wrap }, SMALL_TARGET), [a, b], [product]);
  expect([...product]).toEqual(sums.map((total) => Number(total % BigInt(modulus))));
});

test.each([
  [{ modulus: 3328 }, /prime, and this one is 2 \* 2 .* \* 13; received 3328/],
  [{ modulus: 2 ** 32 + 15 }, /below 2\^32/],
  [{ modulus: undefined }, /modulus must be a prime/],
  [{ shape: [256], negacyclic: true }, /twice the length must divide modulus - 1, which is 3328/],
  [{ shape: [3] }, /no root of unity for a transform of length 3 modulo 3329/],
  [{ root: 17 }, /order 128 modulo 3329, as \d+ is, and not of order 256; received 17/],
  [{ root: 0 }, /root must be an integer from 1 to 3328/],
  [{ negacyclic: 1 }, /true or false/],
  [{ precision: 'f64' }, /unknown key 'precision'/],
])('%o is refused', (change, reason) => {
  expect(() => problemOf({ kind: 'ntt', shape: [128], modulus: 3329, ...change })).toThrow(reason);
});
