import { primeFactors } from '../../math/integers.js';
import { invalid } from '../../support/checks.js';

/** A BigInt as the number of the same value. Anything else, and a BigInt too large for that, is left for a check to refuse. */
export function fromBigInt(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** Checks the range of a modulus, which is quick, but not that it is prime. */
export function readModulus(value: unknown): number {
  const modulus = fromBigInt(value) as number;
  if (Number.isInteger(modulus) && modulus >= 2 && modulus < 2 ** 32) return modulus;
  throw invalid('modulus', 'a prime number below 2^32', value);
}

/** Checks that a modulus is a prime below 2³². */
export function checkModulus(value: unknown): number {
  const modulus = readModulus(value);
  const factors = primeFactors(modulus);
  if (factors.length > 1) throw invalid('modulus', `prime, and this one is ${factors.join(' * ')}`, value);
  return modulus;
}
