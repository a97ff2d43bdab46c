import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  inverseMod,
  multiplyMod,
  nextSmooth,
  primeFactors,
  primitiveRoot,
  properDivisors,
} from '../src/math/integers.js';
import { unitRoot } from '../src/math/roots.js';
import { spectrumOf } from '../src/math/spectrum.js';
import { finishSync } from '../src/support/coroutine.js';
import { noise, plainDft, relativeError } from './support.js';

describe('integers', () => {
  test('factors, divisors and generators', () => {
    expect(primeFactors(44100)).toEqual([2, 2, 3, 3, 5, 5, 7, 7]);
    expect(primeFactors(2 ** 31 - 1)).toEqual([2 ** 31 - 1]);
    expect(properDivisors(36)).toEqual([2, 3, 4, 6, 9, 12, 18]);
    expect([2, 3, 7, 12289, 8380417, 4293918721].map(primitiveRoot)).toEqual([1, 2, 3, 11, 10, 19]);
  });

  test('nextSmooth agrees with counting upward', () => {
    for (let target = 1; target < 600; target++) {
      let expected = target;
      while (primeFactors(expected).some((prime) => prime > 5)) expected++;
      expect(nextSmooth(target, [2, 3, 5])).toBe(expected);
    }
    expect(nextSmooth(2 ** 50 - 3, [2, 3, 5, 7, 11])).toBe(2 ** 50);
  });

  test('modular products are exact up to 2³²', () => {
    const prime = 4293918721;
    const element = fc.integer({ min: 1, max: prime - 1 });
    const exact = (a, b) => {
      expect(multiplyMod(a, b, prime)).toBe(Number((BigInt(a) * BigInt(b)) % BigInt(prime)));
      expect(multiplyMod(a, inverseMod(a, prime), prime)).toBe(1);
    };
    fc.assert(fc.property(element, element, exact), { seed: 1, numRuns: 500 });
  });
});

describe('roots of unity', () => {
  const ONE = 1n << 200n;
  const arctanOfInverse = (x) => {
    let total = 0n;
    for (let [power, k] = [ONE / x, 1n]; power !== 0n; power /= -x * x, k += 2n) total += power / k;
    return total;
  };
  const PI = 16n * arctanOfInverse(5n) - 4n * arctanOfInverse(239n);

  function exactRoot(order, exponent) {
    const angle = (-2n * PI * BigInt(exponent)) / BigInt(order);
    const parts = [0n, 0n];
    for (let [term, k] = [ONE, 0]; term !== 0n; k++, term = (term * angle) / ONE / BigInt(k)) {
      parts[k % 2] += k % 4 < 2 ? term : -term;
    }
    return parts;
  }

  test('are within an ulp of a 200-bit series, at any order', () => {
    const close = (order, share) => {
      const exponent = Math.floor(share * order);
      for (const [part, exact] of exactRoot(order, exponent).entries()) {
        const error = BigInt(unitRoot(order, exponent)[part] * 2 ** 200) - exact;
        expect(Math.abs(Number(error)) / 2 ** 200).toBeLessThan(2 ** -53);
      }
    };
    const shares = fc.integer({ min: 0, max: 999_999 }).map((value) => value / 1e6);
    fc.assert(fc.property(fc.integer({ min: 1, max: 2 ** 32 }), shares, close), { seed: 2, numRuns: 1000 });
  });

  test('are exact where a double can be', () => {
    expect([0, 1, 2, 3, -1].map((exponent) => unitRoot(4, exponent))).toEqual([
      [1, 0],
      [0, -1],
      [-1, 0],
      [0, 1],
      [0, 1],
    ]);
    expect(unitRoot(3, 1)[0]).toBe(-0.5);
    expect(unitRoot(8, 3)).toEqual([-Math.SQRT1_2, -Math.SQRT1_2]);
  });

  test('do not lose accuracy at large exponents', () => {
    expect(unitRoot(1009, 1009 * 2 ** 40 + 7)).toEqual(unitRoot(1009, 7));
  });
});

test.each([1, 2, 12, 62, 64, 210])('the spectrum of a table of length %i', (length) => {
  const signal = noise(2 * length);
  expect(relativeError(finishSync(spectrumOf(signal.slice())), plainDft(signal, [length], [0], -1))).toBeLessThan(
    2e-15,
  );
});
