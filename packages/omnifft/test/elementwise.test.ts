import { expect, test } from 'vitest';
import { complex, decibels, magnitude, multiply, phase, power, real } from '../src/sync.js';
import { expectFailure } from './support.js';

const valuesOf = ({ data }) => [...data];

test('each gives a real array of the shape and precision of its input', () => {
  const z = complex(Float32Array.of(3, -4, 0, 10, -1, 0, 0, 0), [2, 2]);
  const form = { shape: [2, 2], dtype: 'float32' };
  expect(magnitude(z)).toEqual({ ...form, data: Float32Array.of(5, 10, 1, 0) });
  expect(power(z)).toEqual({ ...form, data: Float32Array.of(25, 100, 1, 0) });
  expect(phase(z)).toEqual({ ...form, data: Float32Array.of(-Math.asin(0.8), Math.PI / 2, Math.PI, 0) });
  expect(decibels(z)).toEqual({ ...form, data: Float32Array.of(10 * Math.log10(25), 20, 0, -100) });
});

test('real values are taken as they are, and NaN stays NaN', () => {
  const x = [-10, 1, Number.NaN];
  expect([magnitude, power, phase, decibels].map((each) => valuesOf(each(x)))).toEqual([
    [10, 1, Number.NaN],
    [100, 1, Number.NaN],
    [Math.PI, 0, Number.NaN],
    [20, 0, Number.NaN],
  ]);
});

test('a magnitude survives where its square would not', () => {
  const scales = [2 ** 600, 2 ** -600];
  const z = complex(scales.flatMap((scale) => [3 * scale, 4 * scale]));
  expect(valuesOf(magnitude(z))).toEqual(scales.map((scale) => 5 * scale));
});

test('multiply broadcasts both ways', () => {
  const product = multiply(real([1, 2], [2, 1]), [1, 10, 100]);
  expect(product).toEqual({ data: Float64Array.of(1, 10, 100, 2, 20, 200), shape: [2, 3], dtype: 'float64' });
  expectFailure(() => multiply([1, 2], [1, 2, 3]), 'INVALID_ARGUMENT', /shape of b.*2 or 1/);
});

test('multiply conjugates its second factor only', () => {
  const [z, w] = [complex([1, 2]), complex([3, 4])];
  expect(valuesOf(multiply(z, w))).toEqual([-5, 10]);
  expect(valuesOf(multiply(z, w, { conjugate: true }))).toEqual([11, 2]);
  expect(valuesOf(multiply([2], w, { conjugate: true }))).toEqual([6, -8]);
  expect(valuesOf(multiply(z, [2], { conjugate: true }))).toEqual([2, 4]);
});

test('a product is f32 if both arrays are', () => {
  const narrow = Float32Array.of(1);
  expect([narrow, 2, [2]].map((other) => multiply(narrow, other).dtype)).toEqual(['float32', 'float32', 'float64']);
});
