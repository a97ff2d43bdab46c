import { primeFactors } from '../../math/integers.js';
import { invalid } from '../../support/checks.js';

/** A prime below 2³². */
export function checkModulus(value: unknown): number {
  const modulus = value as number;
  if (!Number.isInteger(modulus) || modulus < 2 || modulus >= 2 ** 32) {
    throw invalid('modulus', 'a prime number below 2^32', value);
  }
  const factors = primeFactors(modulus);
  if (factors.length > 1) throw invalid('modulus', `prime, and this one is ${factors.join(' * ')}`, value);
  return modulus;
}
