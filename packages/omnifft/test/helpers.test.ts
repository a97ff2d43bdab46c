import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complex, fftfreq, fftshift, ifftshift, nextFastLen, real, rfftfreq } from '../src/sync.js';
import { countOf, expectFailure, indicesOf, noise, reader } from './support.js';

test('fftfreq and rfftfreq', () => {
  expect(fftfreq(4)).toEqual(real([0, 0.25, -0.5, -0.25]));
  expect(fftfreq(5, 0.1)).toEqual(real([0, 2, 4, -4, -2]));
  expect(fftfreq(1, {})).toEqual(real([0]));
  expect(rfftfreq(4)).toEqual(real([0, 0.25, 0.5]));
  expect(rfftfreq(5, { d: 0.1 })).toEqual(real([0, 2, 4]));
});

test('fftshift centres zero frequency, and takes axes bare or as an option', () => {
  expect(fftshift(fftfreq(5, 0.1))).toEqual(real([-4, -2, 0, 2, 4]));
  expect(ifftshift([-2, -1, 0, 1, 2])).toEqual(real([0, 1, 2, -2, -1]));
  const x = real(Uint32Array.of(0, 1, 2, 3, 4, 5), [2, 3]);
  expect(fftshift(x)).toEqual(real(Uint32Array.of(5, 3, 4, 2, 0, 1), [2, 3]));
  for (const axes of [0, [-2], { axes: 0 }, { axes: [0] }]) {
    expect([...fftshift(x, axes).data]).toEqual([3, 4, 5, 0, 1, 2]);
  }
});

test('fftshift rolls each axis by half, and ifftshift undoes it', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(shapes, fc.shuffledSubarray([0, 1, 2, 3]), fc.boolean(), (shape, order, isComplex) => {
      const axes = order.filter((axis) => axis < shape.length);
      const x = (isComplex ? complex : real)(Float32Array.from(noise(countOf(shape) * (isComplex ? 2 : 1))), shape);
      const shifted = fftshift(x, { axes });
      const moved = (index) =>
        index.map((i, axis) => (axes.includes(axis) ? (i + (shape[axis] >> 1)) % shape[axis] : i));
      expect(indicesOf(shape).map(moved).map(reader(shifted))).toEqual(indicesOf(shape).map(reader(x)));
      expect(shifted.data.buffer).not.toBe(x.data.buffer);
      expect(ifftshift(shifted, axes)).toEqual(x);
    }),
    { seed: 4 },
  );
});

test('nextFastLen finds the least smooth length', () => {
  const isSmooth = (n, primes) => n === 1 || primes.some((prime) => n % prime === 0 && isSmooth(n / prime, primes));
  const search = (n, primes) => (isSmooth(n, primes) ? n : search(n + 1, primes));
  for (let n = 1; n <= 400; n++) {
    expect(nextFastLen(n)).toBe(search(n, [2, 3, 5, 7, 11]));
    expect([nextFastLen(n, true), nextFastLen(n, { real: true })]).toEqual(Array(2).fill(search(n, [2, 3, 5])));
  }
  expect([0, 93059, 2 ** 52].map((n) => nextFastLen(n))).toEqual([0, 93170, 2 ** 52]);
});

test.each([
  [() => fftfreq(0), 'INVALID_ARGUMENT', /n must be an integer of at least 1; received 0/],
  [() => fftfreq(4, 0), 'INVALID_ARGUMENT', /d must be.*received 0/],
  [() => rfftfreq(4, '1'), 'INVALID_ARGUMENT', /d must be.*received '1'/],
  [() => fftfreq(4, { dt: 1 }), 'INVALID_ARGUMENT', /unknown key 'dt'/],
  [() => fftshift([1, 2], { axis: 0 }), 'INVALID_ARGUMENT', /unknown key 'axis'/],
  [() => fftshift([1, 2], 1), 'INVALID_ARGUMENT', /from -1 to 0/],
  [() => ifftshift([]), 'INVALID_ARGUMENT', /at least one value/],
  [() => nextFastLen(-1), 'INVALID_ARGUMENT', /received -1/],
  [() => nextFastLen(5, 1), 'INVALID_ARGUMENT', /true or false; received 1/],
  [() => nextFastLen(2 ** 53), 'TOO_LARGE', /at most 4503599627370496/],
  [() => fftfreq(1e12), 'TOO_LARGE', /the limit is/],
  [() => rfftfreq(2 ** 30), 'TOO_LARGE', /the limit is/],
])('bad arguments are refused (%#)', expectFailure);
