import { expect, test } from 'vitest';
import { lowerLeaf } from '../src/codelet/lower.js';
import { along } from '../src/ir/affine.js';
import { load, RESULT, store, within } from '../src/ir/expressions.js';
import { ringOf } from '../src/math/ring.js';
import { guarded, guardedWrites } from '../src/planner/rules/views.js';
import { noise, plainDft, relativeError } from './support.js';

const F64 = { kind: 'f64' };

function codeletOf(radix, { direction = 1, arithmetic = F64, components = 2, points = radix, bins = radix } = {}) {
  const point = { name: 'k', extent: radix };
  const at = along(point);
  const output = { name: 'y', length: radix, components: ringOf(arithmetic).components };
  const read = guarded(load({ name: 'x', length: radix, components }, at), within(at, 0, points));
  const writes = guardedWrites([store(output, at, RESULT)], within(at, 0, bins));
  return lowerLeaf({ kind: 'butterfly', loops: [], point, direction, read, writes }, arithmetic);
}

function evaluate({ scalars, stores }, input, arithmetic = F64) {
  const { add, multiply, negate } = ringOf(arithmetic);
  const operations = { add, mul: multiply, neg: negate, sub: (a, b) => add(a, negate(b)) };
  const position = ({ access, component }) => access.index.offset * access.buffer.components + component;
  const values = new Map();
  for (const scalar of scalars) {
    if (scalar.op === 'load') values.set(scalar, input[position(scalar)]);
    else values.set(scalar, scalar.value ?? operations[scalar.op](...scalar.inputs.map((each) => values.get(each))));
  }
  const output = [];
  for (const each of stores) output[position(each)] = values.get(each.value);
  return output;
}

function countsOf({ scalars }) {
  const count = (...ops) => scalars.filter(({ op }) => ops.includes(op)).length;
  return [count('add', 'sub', 'neg'), count('mul')];
}

test.each([...Array(32).keys(), 48, 63].map((at) => at + 1))(
  'the codelet of %i points is the DFT, both ways',
  (radix) => {
    const signal = noise(2 * radix);
    for (const direction of [1, -1]) {
      const expected = plainDft(signal, [radix], [0], -direction);
      expect(relativeError(evaluate(codeletOf(radix, { direction }), signal), expected)).toBeLessThan(2e-15);
    }
  },
);

test('powers of two reach the operation counts of split radix', () => {
  expect([2, 4, 8, 16, 32].map((radix) => countsOf(codeletOf(radix)))).toEqual([
    [4, 0],
    [16, 0],
    [52, 4],
    [144, 24],
    [372, 84],
  ]);
});

test('coprime factors cost no twiddles', () => {
  const [three, five] = [countsOf(codeletOf(3)), countsOf(codeletOf(5))];
  expect(three).toEqual([12, 4]);
  expect(countsOf(codeletOf(15))).toEqual([5 * three[0] + 3 * five[0], 5 * three[1] + 3 * five[1]]);
});

test('real inputs, zero inputs and unused outputs make code dead', () => {
  const total = (codelet) => countsOf(codelet)[0] + countsOf(codelet)[1];
  for (const radix of [7, 15, 16]) {
    expect(total(codeletOf(radix, { components: 1, bins: (radix >> 1) + 1 }))).toBeLessThanOrEqual(
      total(codeletOf(radix)) / 2,
    );
  }
  expect(countsOf(codeletOf(4, { points: 2 }))).toEqual([8, 0]);
});

test.each([2, 3, 4, 5, 8, 9, 12, 16])('the same generator gives %i points in a prime field', (radix) => {
  // 11 generates the units modulo 1009, and 1008 = 16·9·7; 2 does so modulo 61.
  const [modulus, root] = radix === 5 ? [61, 2] : [1009, 11];
  const arithmetic = { kind: 'modular', modulus, root, order: modulus - 1 };
  const signal = Array.from(noise(radix), (value) => Math.floor((value + 0.5) * modulus));
  const weight = (exponent) => BigInt(root) ** BigInt(((modulus - 1) / radix) * (exponent % radix));
  const expected = signal.map((_, bin) =>
    Number(signal.reduce((total, value, at) => total + BigInt(value) * weight(at * bin), 0n) % BigInt(modulus)),
  );
  expect(evaluate(codeletOf(radix, { arithmetic, components: 1 }), signal, arithmetic)).toEqual(expected);
});
