import { expect, test } from 'vitest';
import { draftPlan } from '../src/planner/draft.js';
import { packedLayout } from '../src/problem/layout.js';
import { emitFourier } from '../src/transforms/fourier-steps.js';
import { noise, planWith, recipe, run, SMALL_TARGET } from './support.js';

function power(base, exponent, modulus) {
  let result = 1n;
  for (const bit of exponent.toString(2))
    result = (result * result * (bit === '1' ? BigInt(base) : 1n)) % BigInt(modulus);
  return Number(result);
}

function fieldProblem(length, modulus, root, direction) {
  const [input, output] = [0, 1].map(() => packedLayout([length], 'scalar'));
  const scale = direction === 1 ? 1 : power(length, modulus - 2, modulus);
  const arithmetic = { kind: 'modular', modulus, root, order: length };
  const fourier = { form: 'complex', direction, shape: [length], axes: [0], scale, input, output };
  return { arithmetic, inputs: [input], outputs: [output], emit: (draft) => emitFourier(fourier, draft) };
}

test.each([
  [8, 998244353, 3],
  [256, 4293918721, 19],
  [420, 4293918721, 19],
  [96, 12289, 11],
  [60, 2013265921, 31, recipe('prime-factor', 60, 4, recipe('cooley-tukey', 15, 5, 3))],
])('length %i modulo %i runs exactly through the same rules and IR', (length, modulus, generator, chosen) => {
  const root = power(generator, (modulus - 1) / length, modulus);
  const signal = Uint32Array.from(noise(length), (value, at) => (at === 0 ? modulus - 1 : (value + 0.5) * modulus));
  const powers = Array.from({ length }, (_, exponent) => BigInt(power(root, exponent, modulus)));
  const expected = signal.map((_, bin) =>
    Number(
      [...signal].reduce((total, value, at) => total + BigInt(value) * powers[(at * bin) % length], 0n) %
        BigInt(modulus),
    ),
  );
  const transform = (direction, data) => {
    const problem = fieldProblem(length, modulus, root, direction);
    return run(chosen ? planWith(problem, chosen) : draftPlan(problem, SMALL_TARGET).ir, data, Uint32Array);
  };
  expect(transform(1, signal)).toEqual(expected);
  expect(transform(-1, expected)).toEqual(signal);
});

test('a field refuses a length that would need roots of another order', () => {
  expect(() => draftPlan(fieldProblem(11, 23, 2, 1), SMALL_TARGET)).toThrow(/length 11 has a prime factor outside/);
});
