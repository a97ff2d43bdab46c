import type { NttSpec, PolymulSpec } from '@omnifft/core';
import { product } from '../definition.js';

// The modular transforms, summed from their definitions in integers that doubles hold exactly. The sums skip zero
// terms, so a long signal is affordable if it is sparse.

/** a·b mod `modulus`. `a` is split into 16-bit halves, so that no intermediate value exceeds 2⁴⁹ and all are exact. */
function multiply(a: number, b: number, modulus: number): number {
  return (((Math.floor(a / 65536) * b) % modulus) * 65536 + (a % 65536) * b) % modulus;
}

export function power(base: number, exponent: number, modulus: number): number {
  if (exponent === 0) return 1;
  const half = power(base, Math.floor(exponent / 2), modulus);
  return multiply(multiply(half, half, modulus), exponent % 2 === 1 ? base : 1, modulus);
}

/** Given that root^order is 1, whether `order` is the smallest exponent for which that holds. */
function hasOrder(root: number, order: number, modulus: number): boolean {
  for (let divisor = 1; divisor * divisor <= order; divisor++) {
    const lesser = order % divisor === 0 ? [divisor, order / divisor].filter((each) => each < order) : [];
    if (lesser.some((each) => power(root, each, modulus) === 1)) return false;
  }
  return true;
}

/** The root of unity of this order that comes from the smallest primitive root of the modulus. */
export function standardRoot(order: number, modulus: number): number {
  let generator = 1;
  while (!hasOrder(generator, modulus - 1, modulus)) generator++;
  return power(generator, (modulus - 1) / order, modulus);
}

/** The forward NTT of a row-major array. A spec that gives its own `root` must have only one transformed axis. */
export function transform(
  { shape, axes = [...shape.keys()], modulus, root, negacyclic }: NttSpec,
  signal: Uint32Array,
): Uint32Array {
  return axes.reduce((from, axis) => {
    const [length, stride] = [shape[axis], product(shape.slice(axis + 1))];
    const base = root ?? standardRoot(negacyclic ? 2 * length : length, modulus);
    const to = new Uint32Array(from.length);
    for (const [at, value] of from.entries()) {
      if (value === 0) continue;
      const point = Math.floor(at / stride) % length;
      const step = power(base, negacyclic ? 2 * point : point, modulus);
      let term = multiply(value, negacyclic ? power(base, point, modulus) : 1, modulus);
      for (let bin = 0; bin < length; bin++, term = multiply(term, step, modulus)) {
        const target = at + (bin - point) * stride;
        to[target] = (to[target] + term) % modulus;
      }
    }
    return to;
  }, signal);
}

/** The schoolbook product of two polynomials, or of batches of them. Each factor must have rank 1 or 2. */
export function polynomialProduct(
  { shape, otherShape = shape, modulus, wrap = 'none' }: PolymulSpec,
  a: Uint32Array,
  b: Uint32Array,
): Uint32Array {
  const [first, second] = [shape[shape.length - 1], otherShape[otherShape.length - 1]];
  const length = wrap === 'none' ? first + second - 1 : first;
  const rows = Math.max(a.length / first, b.length / second);
  const result = new Uint32Array(rows * length);
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < second; j++) {
      const right = b[(row * second + j) % b.length] % modulus;
      for (let i = 0; i < first && right !== 0; i++) {
        const term = multiply(a[(row * first + i) % a.length], right, modulus);
        const target = row * length + ((i + j) % length);
        result[target] =
          (result[target] + (wrap === 'negacyclic' && i + j >= length ? modulus - term : term)) % modulus;
      }
    }
  }
  return result;
}
