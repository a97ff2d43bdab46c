import { describe, expect, test } from 'vitest';
import * as omnifft from '../src/index.js';
import * as sync from '../src/sync.js';
import { expectClose, expectFailure, noise, plainTransform, relativeError } from './support.js';

// The conformance suite holds the plans to their definitions. These tests are of what the functions add, and of
// results that are known in closed form.

const { complex, convolve, correlate, dct, fht, fhtoffset, hilbert, ifht, planSync, real, resample } = sync;
const sampled = (length, valueAt) => Array.from({ length }, (_, at) => valueAt(at));
const tone = (length, cycles, part = Math.cos) => sampled(length, (at) => part((2 * Math.PI * cycles * at) / length));
const expectValues = ({ data }, expected, tolerance = 1e-14) => {
  expect(data.length).toBe(expected.length);
  expect(relativeError(data, expected)).toBeLessThan(tolerance);
};
const refuses = (call, message) => expectFailure(call, 'INVALID_ARGUMENT', message);

test('the Hermitian transforms of several axes follow their definition', async () => {
  const [half, whole] = [complex(noise(2 * 24), [2, 4, 3]), real(noise(40), [2, 4, 5])];
  expectClose(sync.hfft2(half), plainTransform('hfft', half, [2, 4, 4], [1, 2]));
  expectClose(await omnifft.hfftn(half, { s: [2, 4, 5] }), plainTransform('hfft', half, [2, 4, 5], [0, 1, 2]));
  expectClose(sync.ihfft2(whole), plainTransform('ihfft', whole, whole.shape, [1, 2]));
  const options = { axes: [2, 1], norm: 'ortho' };
  expectClose(sync.ihfftn(whole, options), plainTransform('ihfft', whole, whole.shape, [2, 1], 'ortho'));
});

test('orthogonalize weights the end points whatever the norm', () => {
  const x = noise(8);
  const [first, ...rest] = dct(x).data;
  expectValues(dct(x, { orthogonalize: true }), [first * Math.SQRT1_2, ...rest]);
  expectValues(
    dct(x, { norm: 'ortho', orthogonalize: false }),
    [first, ...rest].map((value) => value / 4),
  );
});

describe('hilbert', () => {
  test.each([16, 15])('makes a cosine of %i samples a complex exponential, and leaves a constant', async (length) => {
    const re = tone(length, 3).map((value) => value + 2);
    expectValues(await omnifft.hilbert(re), complex({ re, im: tone(length, 3, Math.sin) }).data);
  });

  test('pads to n along axis, in the precision of its input', () => {
    const padded = hilbert(real(Float32Array.of(1, 2, 3), [3, 1]), { n: 5, axis: 0 });
    expect(padded).toMatchObject({ shape: [5, 1], dtype: 'complex64' });
    expectValues(padded, hilbert([1, 2, 3, 0, 0]).data, 1e-6);
  });

  test('refuses complex data and a bad axis', () => {
    refuses(() => hilbert(complex([1, 2])), /x.dtype must be real/);
    refuses(() => hilbert([1, 2], { axis: 1 }), /axis/);
  });
});

describe('resample', () => {
  test.each([7, 8, 20, 33])('keeps a tone in %i samples, and drops one that they cannot hold', async (num) => {
    const high = tone(64, 25);
    expectValues(
      await omnifft.resample(
        tone(64, 3).map((value, at) => value + high[at]),
        num,
      ),
      tone(num, 3),
    );
  });

  test('splits and joins the bin at half the rate as scipy does', () => {
    expectValues(resample([1, -1], 4), [1, 0, -1, 0]);
    expectValues(resample([1, 0, -1, 0], 2), [1, -1]);
    expectValues(resample(complex([0, 1, 0, -1]), 4), [0, 1, 0, 0, 0, -1, 0, 0]);
  });

  test('takes the last axis by default', () => {
    const x = real(noise(12), [3, 4]);
    expect([resample(x, 6).shape, resample(x, 6, { axis: 0 }).shape]).toEqual([
      [3, 6],
      [6, 4],
    ]);
  });

  test.each([0, 2.5, undefined])('refuses a num of %s', (num) => refuses(() => resample([1, 2], num), /num/));
});

describe('fht', () => {
  test.each([0, 0.5, 2])('of order %d takes r^(μ+1)·exp(−r²/2) to itself', (mu) => {
    const [length, dln] = [1024, 0.05];
    const offset = fhtoffset(dln, mu, { initial: 0.3 });
    const profile = (shift) =>
      sampled(length, (at) => Math.exp((at - (length - 1) / 2) * dln + shift)).map(
        (r) => r ** (mu + 1) * Math.exp((-r * r) / 2),
      );
    expectValues(fht(profile(0), dln, mu, { offset }), profile(offset), 1e-10);
  });

  test.each([15, 16])('of %i points is undone by ifht, with a bias', async (length) => {
    const [x, options] = [noise(length), { offset: 0.2, bias: -0.4 }];
    expectValues(ifht(await omnifft.fht(x, 0.1, 1.5, options), 0.1, 1.5, options), x, 1e-13);
  });

  test('drops the mean where the transform is singular, as scipy does', () => {
    const powerLaw = sampled(4, (at) => Math.exp(-0.1 * at));
    expect(Math.hypot(...fht(powerLaw, 0.1, 0, { bias: -1 }).data)).toBeLessThan(1e-14);
  });

  test("fhtoffset gives scipy's values", () => {
    expect(fhtoffset(0.1, 2, { initial: 0.5 })).toBeCloseTo(0.5454581477676637, 14);
    expect(fhtoffset(-0.2, -3, { initial: 1, bias: -1 })).toBeCloseTo(1.0347352788292183, 14);
  });

  test('names a bad parameter', () => {
    refuses(() => fht([1, 2], 0, 0), /dln/);
    refuses(() => fht([1, 2], 0.1), /mu/);
    refuses(() => fht(complex([1, 2]), 0.1, 0), /a.dtype must be real/);
    refuses(() => ifht(new Float32Array(1000), 1, 0, { bias: 1 }), /bias.*overflow f32/);
    refuses(() => fhtoffset(0.1, 0, { initial: Number.NaN }), /initial/);
  });
});

describe.each(['wasm', 'js'])('direct convolution on %s', (backend) => {
  const direct = { method: 'direct', backend };

  test('keeps a NaN to its own outputs', () => {
    const x = [1, 1, 1, 1, Number.NaN, 1, 1, 1, 1];
    expect([...convolve(x, [1, 1], direct).data]).toEqual([1, 2, 2, 2, Number.NaN, Number.NaN, 2, 2, 2, 1]);
  });

  test('keeps a huge value to its own outputs', () => {
    expect([...convolve([1e20, 1, 2, 3], [1, 1], direct).data]).toEqual([1e20, 1e20, 3, 5, 3]);
  });

  test('does not multiply an infinite tap by the zeros beyond the signal', () => {
    expect([...correlate([1, 2, 3], [1, Infinity], direct).data]).toEqual([Infinity, Infinity, Infinity, 3]);
  });

  test.each([
    [[3000], [2500]],
    [
      [300, 200],
      [40, 9],
    ],
  ])('of %j with %j, whose ends are cut into pieces, agrees with the transforms', (...shapes) => {
    const [a, b] = shapes.map((shape, at) => real(noise(shape[0] * (shape[1] ?? 1), at + 1), shape));
    expectValues(convolve(a, b, direct), convolve(a, b).data);
  });

  test.each(['full', 'same', 'valid'])('gives the same values in chunks, in mode %s', async (mode) => {
    const [x, taps] = [noise(30_000).fill(Number.NaN, 9000, 9001), [Infinity, 1, 2, 3, 4]];
    for (const kernel of [taps, taps.slice(1)]) {
      const chunked = await omnifft.correlate(x, kernel, { ...direct, mode, memoryLimit: 2 ** 17 });
      const { data } = correlate(x, kernel, { ...direct, mode });
      expect(
        chunked.data.findIndex((value, at) => !Object.is(value, data[at]) && !(Math.abs(value - data[at]) < 1e-14)),
      ).toBe(-1);
    }
  });
});

test("'auto' sums a short kernel directly, and transforms a long one", () => {
  const isDirect = (shape, kernelShape, method) =>
    /problem: direct/.test(planSync({ kind: 'convolve', shape, kernelShape, method }).explain());
  expect([isDirect([48_000], [4], 'auto'), isDirect([256, 256], [3, 3], 'auto')]).toEqual([true, true]);
  expect([isDirect([48_000], [64], 'auto'), isDirect([256, 256], [15, 15], 'auto')]).toEqual([false, false]);
  expect(isDirect([48_000], [4], undefined)).toBe(false);
});

test.each([
  ...[60, 75, 101, 1236, 1799].flatMap((length) => [
    { kind: 'hilbert', shape: [3, length] },
    { kind: 'resample', shape: [3, length], num: 2001 },
    { kind: 'resample', shape: [length], num: 38, complex: true },
    { kind: 'ifht', shape: [length], dln: 0.01, mu: 1, bias: 0.1 },
    { kind: 'hfft', shape: [5, length] },
    { kind: 'dct', shape: [length], type: 1, norm: 'ortho', orthogonalize: false },
    { kind: 'idst', shape: [length], orthogonalize: true },
  ]),
  { kind: 'convolve', shape: [900], kernelShape: [29], method: 'direct' },
  { kind: 'correlate', shape: [60, 70], kernelShape: [3, 5], method: 'direct', complex: true },
  { kind: 'correlate', shape: [900], kernel: [1, 2, 3], method: 'direct', mode: 'same' },
])('js interprets no stage of $kind $shape', (spec) => {
  expect(planSync(spec, { backend: 'js' }).explain()).not.toContain('interpreted');
});
