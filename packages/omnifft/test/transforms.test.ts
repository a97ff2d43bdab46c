import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as omnifft from '../src/index.js';
import * as sync from '../src/sync.js';
import { countOf, expectClose, noise, plainTransform } from './support.js';

function sample(shape, isComplex, precision = 'f64', seed = 1) {
  const values = noise(countOf(shape) * (isComplex ? 2 : 1), seed);
  return (isComplex ? sync.complex : sync.real)(precision === 'f32' ? Float32Array.from(values) : values, shape);
}

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const hasRealOutput = (kind) => kind === 'irfft' || kind === 'hfft';
const drawn = {
  shape: fc.array(fc.integer({ min: 2, max: 6 }), { minLength: 1, maxLength: 3 }),
  isComplex: fc.boolean(),
  precision: fc.constantFrom('f32', 'f64'),
  norm: optional(fc.constantFrom('backward', 'ortho', 'forward')),
  backend: optional(fc.constantFrom('auto', 'wasm', 'js')),
  seed: fc.integer({ min: 1, max: 1e6 }),
};

describe.each([
  ['omnifft', omnifft],
  ['omnifft/sync', sync],
])('%s', (_, entry) => {
  test.each(['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft'])('%s matches the definition', (kind) => {
    const cases = fc.record({ ...drawn, n: optional(fc.integer({ min: 1, max: 12 })), pick: optional(fc.nat()) });
    return fc.assert(
      fc.asyncProperty(cases, async ({ shape, isComplex, precision, norm, backend, seed, n, pick }) => {
        const x = sample(shape, isComplex && kind !== 'rfft' && kind !== 'ihfft', precision, seed);
        const before = x.data.slice();
        const axis = pick === undefined ? undefined : (pick % (2 * shape.length)) - shape.length;
        const along = [...shape.keys()].at(axis ?? -1);
        const length = n ?? (hasRealOutput(kind) ? 2 * (shape[along] - 1) : shape[along]);
        const expected = plainTransform(kind, x, shape.with(along, length), [along], norm);
        expectClose(await entry[kind](x, { n, axis, norm, backend }), expected, precision);
        expect(x.data).toEqual(before);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each(['fft', 'ifft', 'rfft', 'irfft'])('%sn matches the definition', (kind) => {
    const cases = fc.record({
      ...drawn,
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 1 }),
      lengths: optional(fc.array(fc.constantFrom(-1, 1, 2, 3, 4, 7), { minLength: 3, maxLength: 3 })),
    });
    return fc.assert(
      fc.asyncProperty(cases, async ({ shape, isComplex, precision, norm, backend, seed, order, lengths }) => {
        const axes = [...new Set(order.map((axis) => axis % shape.length))];
        const s = lengths?.slice(0, axes.length);
        const full = shape.map((length, axis) => (s?.[axes.indexOf(axis)] > 0 ? s[axes.indexOf(axis)] : length));
        if (!s && hasRealOutput(kind)) full[axes.at(-1)] = 2 * (shape[axes.at(-1)] - 1);
        const x = sample(shape, isComplex && kind !== 'rfft', precision, seed);
        const result = await entry[`${kind}n`](x, { s, axes, norm, backend });
        expectClose(result, plainTransform(kind, x, full, axes, norm), precision);
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  test.each([
    ['fftn', undefined, [2, 3, 4], [0, 1, 2]],
    ['fftn', { s: [5, 2] }, [2, 5, 2], [1, 2]],
    ['ifftn', { s: 5, axes: -3 }, [5, 3, 4], [0]],
    ['fftn', { axes: [] }, [2, 3, 4], []],
    ['rfftn', undefined, [2, 3, 4], [0, 1, 2]],
    ['irfftn', undefined, [2, 3, 6], [0, 1, 2]],
    ['irfftn', { s: [-1, -1] }, [2, 3, 4], [1, 2]],
    ['fft2', undefined, [2, 3, 4], [1, 2]],
    ['ifft2', { s: [4, 3] }, [2, 4, 3], [1, 2]],
    ['rfft2', { axes: [2, 0] }, [2, 3, 4], [2, 0]],
    ['irfft2', undefined, [2, 3, 6], [1, 2]],
  ])('%s with %j has the defaults of scipy', async (name, options, shape, axes) => {
    const x = sample([2, 3, 4], false);
    expectClose(await entry[name](x, options), plainTransform(name.slice(0, -1), x, shape, axes));
  });

  test('irfftn makes one value of one bin', async () => {
    expectClose(await entry.irfftn([[1], [2]]), { data: [1.5, -0.5], shape: [2, 1], isComplex: false });
  });

  test.each([100, 40])('long rows are fitted to n = %i', async (n) => {
    const x = sample([2, 64], true);
    expectClose(await entry.fft(x, { n }), plainTransform('fft', x, [2, n]));
  });

  test('precision overrides that of the data', async () => {
    const expected = plainTransform('fft', sample([12], true));
    expectClose(await entry.fft(sample([12], true, 'f32'), { precision: 'f64' }), expected, 'f64');
    expectClose(await entry.fft(sample([12], true, 'f64'), { precision: 'f32' }), expected, 'f32');
  });

  test('results share nothing with the input, each other or the cache', async () => {
    const x = sample([1], true);
    const [first, second] = [await entry.fft(x), await entry.fft(x)];
    expect(new Set([x, first, second].flatMap(({ data, shape }) => [data.buffer, shape])).size).toBe(6);
    first.shape[0] = 9;
    second.shape[0] = 9;
    expect(await entry.fft(x)).toEqual(x);
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY])('%d spreads through its own row only', async (value) => {
    const { data } = await entry.rfft([
      [value, 2, 3, 4],
      [1, 2, 3, 4],
    ]);
    expect([data[0], data[2], data[4]].some(Number.isFinite)).toBe(false);
    expect(Array.from(data.subarray(6), (part) => part + 0)).toEqual([10, 0, -2, 2, -2, 0]);
  });
});
