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
    [() => ntt([1, 2], {}), /modulus must be a prime number .* received undefined/],
    [() => ntt([1, 2], { modulus: '17' }), /received '17'/],
    [() => ntt([1, 2], { modulus: 15 }), /3 \* 5/],
    [() => ntt([1, 2], { modulus: 17, precision: 'f64' }), /unknown key 'precision'/],
    [() => intt([1, 2, 3], { modulus: 17 }), /no root of unity/],
    [() => ntt([1, 2.5], { modulus: 17 }), /element 1 of x .* received 2.5/],
    [() => ntt([Number.NaN, 2], { modulus: 17 }), /received NaN/],
    [() => ntt([2 ** 53], { modulus: 17 }), /below 2\^53/],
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

describe.each([
  ['omnifft', omnifft],
  ['omnifft/sync', sync],
])('%s with BigInts', (_, { ntt, intt, polymul, planSync, fft }) => {
  const modulus = 998244353n;
  const spectrum = Uint32Array.of(13, 86583716, 11, 911660633);
  const huge = modulus * 2n ** 33n;

  test('takes one as the modulus or the root, in a function or a plan', async () => {
    expect((await ntt([5, 0, 7, 1], { modulus })).data).toEqual(spectrum);
    expect((await intt(spectrum, { modulus, root: 911660635n })).data).toEqual(Uint32Array.of(5, 0, 7, 1));
    expect((await polymul([1, 2], [3, 4], { modulus: 7n })).data).toEqual(Uint32Array.of(3, 3, 1));
    const plan = planSync({ kind: 'ntt', shape: [4], modulus, root: 911660635n });
    expect(plan.runSync(Uint32Array.of(5, 0, 7, 1))).toEqual(spectrum);
    const product = planSync({ kind: 'polymul', shape: [1], modulus: 7n });
    expect(product.runSync({ a: Uint32Array.of(3), b: Uint32Array.of(4) })).toEqual(Uint32Array.of(5));
  });

  test.each([
    ['a plain array', [5n + huge ** 3n, 0, 7n - huge ** 2n, 1n]],
    ['nested rows', [BigInt64Array.of(5n - huge, 0n, 7n + huge, 1n)]],
    ['a BigUint64Array', BigUint64Array.of(5n + 2n * huge, huge, 7n, 1n)],
    ['a strided view', { data: [1n + huge, 7n, 0n, 5n - huge], shape: [4], stride: [-1], offset: 3 }],
  ])('reduces those of any size exactly, in %s', async (_, x) => {
    expect((await ntt(x, { modulus })).data).toEqual(spectrum);
  });

  test('names a wrong one as it was given', async () => {
    expect(await failureOf(() => ntt([1], { modulus: 2n ** 64n + 13n }))).toMatch(
      /below 2\^32; received 18446744073709551629n/,
    );
    expect(await failureOf(() => ntt([1], { modulus: 15n }))).toMatch(/^INVALID_ARGUMENT: .*3 \* 5/);
    expect(await failureOf(() => ntt([1, 2], { modulus: 17, root: 3n }))).toMatch(/of order 2 .* received 3n/);
    expect(await failureOf(() => fft([1n, 2n]))).toMatch(/must be a number; received 1n/);
  });
});
