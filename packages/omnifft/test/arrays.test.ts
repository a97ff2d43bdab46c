import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import ndarray from 'ndarray';
import { describe, expect, test } from 'vitest';
import { pack } from '../src/arrays/pack.js';
import { readSource } from '../src/arrays/source.js';
import { complex, fft, fftn, real } from '../src/sync.js';
import { expectClose, expectFailure, indicesOf, noise, plainTransform } from './support.js';

const values = [3, 1, 4, 1, 5, 9];
const spectrumOf = (shape) => plainTransform('fft', { data: values, shape, dtype: 'float64' });

describe('inputs', () => {
  const integers = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  test.each([
    ...[...integers, Float64Array].map((type) => [type.name, type.from(values), 'f64']),
    ...[BigInt64Array, BigUint64Array].map((type) => [type.name, type.from(values, BigInt), 'f64']),
    ['Float32Array', Float32Array.from(values), 'f32'],
    ['Buffer', Buffer.from(values), 'f64'],
    ['number[]', values, 'f64'],
    ['a subarray', Float64Array.of(7, ...values, 7).subarray(1, 7), 'f64'],
    ['a uint32 NDArray', { data: Uint32Array.from(values), shape: [6], dtype: 'uint32' }, 'f64'],
    ["another realm's Float32Array", runInNewContext(`Float32Array.of(${values})`), 'f32'],
    ["another realm's array", runInNewContext(`[${values}]`), 'f64'],
  ])('%s', (_, x, precision) => expectClose(fft(x), spectrumOf([6]), precision));

  test.each([
    ['plain rows', [values.slice(0, 3), values.slice(3)], 'f64'],
    ['Float32Array rows', [Float32Array.of(3, 1, 4), Float32Array.of(1, 5, 9)], 'f32'],
    ['mixed rows', [Float32Array.of(3, 1, 4), BigInt64Array.of(1n, 5n, 9n)], 'f64'],
  ])('%s', (_, x, precision) => expectClose(fft(x), spectrumOf([2, 3]), precision));

  test('one row may appear twice', () => {
    expectClose(fft([values, values]), plainTransform('fft', real([...values, ...values], [2, 6])));
  });

  test('ndarray views: sliced, stepped, reversed and transposed', () => {
    const triple = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
    const cases = fc.record({
      type: fc.constantFrom(Float32Array, Float64Array, Array),
      low: triple(fc.nat(2)),
      steps: triple(fc.constantFrom(1, 2, -1, -2)),
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      s: triple(fc.integer({ min: 1, max: 4 })),
    });
    fc.assert(
      fc.property(cases, ({ type, low, steps, order, s }) => {
        const view = ndarray(type.from(noise(60)), [3, 4, 5])
          .lo(...low)
          .step(...steps)
          .transpose(...order);
        const data = indicesOf(view.shape).map((index) => view.get(...index));
        const expected = plainTransform('fft', { data, shape: view.shape, dtype: 'float64' }, s, [0, 1, 2]);
        expectClose(fftn(view, { s }), expected, type === Float32Array ? 'f32' : 'f64');
      }),
      { seed: 3, numRuns: 40 },
    );
  });

  test('a long row of a view starts at its offset', () => {
    const data = noise(128);
    expectClose(fft(ndarray(data, [2, 64]).pick(1, null)), plainTransform('fft', real(data.slice(64))));
  });
});

describe('real and complex', () => {
  test.each([
    [real, Float32Array, [2, 3], 'float32'],
    [real, Float64Array, undefined, 'float64'],
    [real, Uint32Array, [3, 2], 'uint32'],
    [complex, Float32Array, [1, 3], 'complex64'],
    [complex, Float64Array, undefined, 'complex128'],
  ])('wrap without copying (%#)', (wrap, type, shape, dtype) => {
    const data = type.from(values);
    const wrapped = wrap(data, shape);
    expect(wrapped).toEqual({ data, shape: shape ?? [wrap === real ? 6 : 3], dtype });
    expect(wrapped.data).toBe(data);
  });

  test('convert other data to f64', () => {
    const data = Float64Array.from(values);
    expect(real([values.slice(0, 3), values.slice(3)])).toEqual({ data, shape: [2, 3], dtype: 'float64' });
    expect(real(Int16Array.from(values), [3, 2])).toEqual({ data, shape: [3, 2], dtype: 'float64' });
    expect(complex(Uint32Array.from(values))).toEqual({ data, shape: [3], dtype: 'complex128' });
  });

  test('complex interleaves parts, in f32 only if both are', () => {
    const [re, im] = [Float32Array.of(3, 4, 5), Float32Array.of(1, 1, 9)];
    expect(complex({ re, im }, [3, 1])).toEqual({ data: Float32Array.from(values), shape: [3, 1], dtype: 'complex64' });
    expect(complex({ re, im: [1, 1, 9] })).toEqual({
      data: Float64Array.from(values),
      shape: [3],
      dtype: 'complex128',
    });
  });

  test.each([
    [() => real(values, [4, 2]), /product is 6; received \[4, 2\]/],
    [() => real(values, [-2, -3]), /shape\[0\].*received -2/],
    [() => real([1], []), /at least one length/],
    [() => real(complex(values)), /must be real; received 'complex128'/],
    [() => complex([1, 2, 3]), /even.*received 3/],
    [() => complex(values, [6]), /product is 3/],
    [() => complex([values, values]), /shape must be given/],
    [() => complex({ re: [1, 2], im: [1] }), /that of re, \[2\]; received \[1\]/],
    [() => complex({ re: [1, 2] }), /^im must be.*received undefined/],
    [() => complex({ re: [1], imag: [1] }), /unknown key 'imag'/],
  ])('refuse bad arguments (%#)', (call, message) => expectFailure(call, 'INVALID_ARGUMENT', message));
});

test('a function whose problem takes real data cannot drop imaginary parts, even if it forgets to check', () => {
  const source = readSource('x', complex([1, 10, 2, 20]));
  expect(() => pack(source, { ...source, isComplex: false })).toThrow("x.dtype must be real; received 'complex128'");
});
