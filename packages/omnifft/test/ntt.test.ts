import { describe, expect, test } from 'vitest';
import * as omnifft from '../src/index.js';
import * as sync from '../src/sync.js';

const failureOf = (attempt) =>
  Promise.resolve()
    .then(attempt)
    .then(
      () => 'no error',
      ({ code, message }) => `${code}: ${message}`,
    );

describe.each([
  ['omnifft', omnifft],
  ['omnifft/sync', sync],
])('%s', (_, { ntt, intt, polymul, complex }) => {
  test('transforms along an axis and back', async () => {
    const options = { modulus: 17, axis: 0 };
    const spectrum = await ntt(
      [
        [1, 0],
        [2, 1],
        [3, 0],
        [4, 0],
      ],
      options,
    );
    expect(spectrum).toEqual({ data: Uint32Array.of(10, 1, 6, 13, 15, 16, 7, 4), shape: [4, 2], dtype: 'uint32' });
    expect((await intt(spectrum, options)).data).toEqual(Uint32Array.of(1, 0, 2, 1, 3, 0, 4, 0));
  });

  test('calls that differ only in modulus, root or wrap do not share a plan', async () => {
    const binOne = async (options) => (await ntt([0, 1, 0, 0], options)).data[1];
    expect(await binOne({ modulus: 17 })).toBe(13);
    expect(await binOne({ modulus: 17, root: 4 })).toBe(4);
    expect(await binOne({ modulus: 17, negacyclic: true })).toBe(9 ** 3 % 17);
    expect(await binOne({ modulus: 5 })).toBe(2);
    const square = async (wrap) => [...(await polymul([0, 1], [0, 1], { modulus: 5, wrap })).data];
    expect([await square(), await square('cyclic'), await square('negacyclic')]).toEqual([
      [0, 0, 1],
      [1, 0],
      [4, 0],
    ]);
  });

  test.each([
    [[-1, 2 ** 53 - 1, 2 ** 32, -(2 ** 40)]],
    [Int8Array.of(-128, 127)],
    [Uint32Array.of(2 ** 32 - 1, 12289)],
    [BigInt64Array.of(-(2n ** 50n), 5n)],
    [Float32Array.of(-3, 2 ** 30)],
  ])('integers of any type and sign are reduced: %o', async (x) => {
    const expected = [...x].map((value) => Number(((BigInt(value) % 12289n) + 12289n) % 12289n));
    expect([...(await polymul(x, [1], { modulus: 12289 })).data]).toEqual(expected);
  });

  test('polymul broadcasts each factor against the other', async () => {
    const { data, shape } = await polymul([[[1, 1]], [[2, 0]]], [[1], [2], [3]], { modulus: 101 });
    expect(shape).toEqual([2, 3, 2]);
    expect([...data]).toEqual([1, 1, 2, 2, 3, 3, 2, 0, 4, 0, 6, 0]);
  });

  test.each([
    [() => ntt([1, 2]), /options must be an object with a modulus/],
    [() => ntt([1, 2], {}), /modulus must be an integer/],
    [() => ntt([1, 2], { modulus: 17n }), /received 17n/],
    [() => ntt([1, 2], { modulus: 15 }), /3 \* 5/],
    [() => ntt([1, 2], { modulus: 17, precision: 'f64' }), /unknown key 'precision'/],
    [() => intt([1, 2, 3], { modulus: 17 }), /no root of unity/],
    [() => ntt([1, 2.5], { modulus: 17 }), /element 1 of x .* received 2.5/],
    [() => ntt([Number.NaN, 2], { modulus: 17 }), /received NaN/],
    [() => ntt(BigUint64Array.of(2n ** 53n + 1n), { modulus: 17 }), /below 2\^53/],
    [() => ntt(complex([1, 2]), { modulus: 17 }), /complex128/],
    [() => polymul([1], [], { modulus: 17 }), /b must be an array of at least one value/],
    [() => polymul([1, 2], [1], { modulus: 17, wrap: 'cyclic' }), /length of b must be 2/],
    [() => polymul([1], [1], { modulus: 17, wrap: true }), /wrap must be one of/],
    [() => polymul([[1], [2]], [[1], [2], [3]], { modulus: 17 }), /broadcast/],
  ])('refusal %#', async (attempt, reason) => {
    const failure = await failureOf(attempt);
    expect(failure).toMatch(/^INVALID_ARGUMENT/);
    expect(failure).toMatch(reason);
  });
});

test.each(['webgl', 'tfjs'])('%s refuses prime fields', async (backend) => {
  expect(await failureOf(() => omnifft.ntt([1, 2], { modulus: 17, backend }))).toMatch(/^UNSUPPORTED.*'modular'/);
});

test('a long prime length in a field with no other roots takes memory in proportion', () => {
  const [length, modulus] = [100043, 200087];
  const spec = { kind: 'ntt', shape: [length], modulus, root: 4 };
  const plan = sync.planSync(spec, { memoryLimit: 256 * length });
  const impulse = new Uint32Array(length);
  impulse[1] = 1;
  const bins = plan.runSync(impulse);
  plan.dispose();
  expect(bins.every((bin, at) => bin === (at === 0 ? 1 : (4 * bins[at - 1]) % modulus))).toBe(true);
});
