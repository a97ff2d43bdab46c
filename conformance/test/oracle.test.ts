import { describe, expect, test } from 'vitest';
import { relativeError } from '../dist/harness/accuracy.js';
import { PRECISIONS } from '../dist/harness/precisions.js';
import { noise, randomSource } from '../dist/harness/signals.js';
import { Oracle } from '../dist/oracle/oracle.js';
import { Roots } from '../dist/oracle/roots.js';
import { fixed, fromInterleaved, fromWide, plus, polynomial, relativeDistance, times, turn } from './fixed-point.js';

const TOLERANCE = 1e-30;
const oracle = new Oracle();
const random = randomSource('oracle');
const range = (length) => [...Array(length).keys()];
// Dividing the 24-bit noise by three gives values that use all 53 bits of a double.
const signalOf = (elements) => noise(elements, random).map((value) => value / 3);
const elementsOf = (wide) => range(wide.length / 4).map((at) => fromWide(wide, at));

test.each([1, 2, 3, 8, 360, 65537, 2 ** 21 - 6])('roots of order %i', (order) => {
  const [roots, root] = [new Roots(order), new Float64Array(4)];
  for (const step of range(49)) {
    const exponent = Math.floor((step * (order - 1)) / 48);
    roots.write(root, 0, exponent);
    expect(relativeDistance([fromWide(root, 0)], [turn(-exponent, order)])).toBeLessThan(TOLERANCE / 10);
  }
});

describe('against a direct sum', () => {
  function distanceAtBins(length, bins) {
    const signal = signalOf(length);
    const [spectrum, exact] = [oracle.transform({ kind: 'fft', shape: [length] }, signal), fromInterleaved(signal)];
    return relativeDistance(
      bins.map((bin) => fromWide(spectrum, bin)),
      bins.map((bin) => polynomial(exact, turn(-bin, length))),
    );
  }

  test('every bin of short lengths', () => {
    for (const length of [...range(41).slice(1), 127, 128, 129, 255, 256]) {
      expect(distanceAtBins(length, range(length)), `length ${length}`).toBeLessThan(TOLERANCE);
    }
  });

  test.each([2 ** 17, 100003])('some bins of length %i', (length) => {
    expect(distanceAtBins(length, [0, 1, 46341, 65537, length - 1])).toBeLessThan(TOLERANCE);
  });
});

describe('every kind and norm, over axes [2, 0] of three', () => {
  const coordinatesOf = ([a, b, c]) => range(a).flatMap((i) => range(b).flatMap((j) => range(c).map((k) => [i, j, k])));
  const kinds = [
    { kind: 'fft', sign: -1, divided: 'forward' },
    { kind: 'ifft', sign: 1, divided: 'backward' },
    { kind: 'rfft', sign: -1, divided: 'forward', half: 'output' },
    { kind: 'ihfft', sign: 1, divided: 'backward', half: 'output' },
    { kind: 'irfft', sign: 1, divided: 'backward', half: 'input' },
    { kind: 'hfft', sign: -1, divided: 'forward', half: 'input' },
  ];

  // The numbers of transformed points are perfect squares, so that 'ortho' divides by an integer.
  describe.each([{ shape: [4, 2, 9] }, { shape: [3, 2, 12] }])('$shape', ({ shape }) => {
    test.each(kinds)('$kind', ({ kind, sign, divided, half }) => {
      const points = shape[0] * shape[2];
      const halfShape = shape.with(0, (shape[0] >> 1) + 1);
      const [from, to] = ['input', 'output'].map((side) => coordinatesOf(half === side ? halfShape : shape));
      const signal = signalOf(from.length).map((value, scalar) => (half === 'output' && scalar % 2 ? 0 : value));
      const roots = range(points).map((exponent) => turn(sign * exponent, points));
      const sums = to.map(([p, row, r]) => {
        const terms = fromInterleaved(signal).map((value, at) => {
          const [i, j, k] = from[at];
          // A half spectrum's inner bins stand for their mirror images too.
          const weight = j !== row ? 0 : half === 'input' && (2 * i) % shape[0] !== 0 ? 2 : 1;
          return times(times(value, [fixed(weight), 0n]), roots[(i * p * shape[2] + k * r * shape[0]) % points]);
        });
        const [re, im] = terms.reduce(plus);
        return [re, half === 'input' ? 0n : im];
      });

      for (const norm of ['backward', 'ortho', 'forward']) {
        const divisor = BigInt(norm === 'ortho' ? Math.sqrt(points) : norm === divided ? points : 1);
        const expected = sums.map(([re, im]) => [re / divisor, im / divisor]);
        const actual = elementsOf(oracle.transform({ kind, shape, axes: [2, 0], norm }, signal));
        expect(actual).toHaveLength(expected.length);
        expect(relativeDistance(actual, expected), norm).toBeLessThan(TOLERANCE);
      }
    });
  });
});

test('a result is reused only for the same problem and the same data', () => {
  const [spec, signal] = [{ kind: 'fft', shape: [12] }, signalOf(12)];
  const first = oracle.transform(spec, signal);
  expect(oracle.transform({ ...spec, precision: 'f64' }, signal.slice())).toBe(first);
  signal[23] += 1;
  expect(oracle.transform(spec, signal)).not.toEqual(first);
});

test('an error below one rounding of a double is measured', () => {
  expect(relativeError(Float64Array.of(3, 0), Float64Array.of(1, 2 ** -70, 0, 0), 3)).toBe(2 ** -70);
});

test("the f64 gain multiplies exactly, and past f32's precision", () => {
  const { gain } = PRECISIONS.f64;
  for (const value of noise(100, random)) {
    expect(fixed(value * gain)).toBe(times([fixed(value), 0n], [fixed(gain), 0n])[0]);
    expect(Math.fround(value * gain)).not.toBe(value * gain);
  }
});
