export function product(values: readonly number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

/** 0 to count − 1. Several times as fast as `Array.from`. */
export function range(count: number): number[] {
  const values: number[] = [];
  for (let value = 0; value < count; value++) values.push(value);
  return values;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function floorPowerOfTwo(value: number): number {
  return 2 ** Math.floor(Math.log2(value));
}

export function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** The prime factors in ascending order, each as often as it divides the value. */
export function primeFactors(value: number): number[] {
  const factors: number[] = [];
  let rest = value;
  for (let factor = 2; factor * factor <= rest; factor += factor === 2 ? 1 : 2) {
    for (; rest % factor === 0; rest /= factor) factors.push(factor);
  }
  return rest > 1 ? [...factors, rest] : factors;
}

export function isPrime(value: number): boolean {
  return primeFactors(value).length === 1;
}

/** The divisors in ascending order, without 1 and the value itself. */
export function properDivisors(value: number): number[] {
  const divisors = new Set([1]);
  for (const prime of primeFactors(value)) {
    for (const divisor of [...divisors]) divisors.add(divisor * prime);
  }
  return [...divisors].sort((a, b) => a - b).slice(1, -1);
}

/** The largest power of the smallest prime factor that divides the value. */
export function leadingPrimePower(value: number): number {
  return product(primeFactors(value).filter((factor, _, factors) => factor === factors[0]));
}

/** The least integer at or above `target` that has no prime factors but these. */
export function nextSmooth(target: number, primes: readonly number[]): number {
  const descending = [...primes].sort((a, b) => b - a);
  let best = Infinity;
  const search = (value: number, from: number): void => {
    if (value >= target) best = Math.min(best, value);
    else for (let next = from; next < descending.length; next++) search(value * descending[next], next);
  };
  search(1, 0);
  return best;
}

/** The remainder from 0 to modulus − 1, even for a negative value. It is never −0. */
export function modulo(value: number, modulus: number): number {
  const remainder = value % modulus;
  return remainder < 0 ? remainder + modulus : remainder + 0;
}

/** a·b mod `modulus`. It is exact for factors below 2³², even where their product would not fit a double. */
export function multiplyMod(a: number, b: number, modulus: number): number {
  const plain = a * b;
  if (plain <= Number.MAX_SAFE_INTEGER) return plain % modulus;
  return (((a * (b >>> 16)) % modulus) * 0x10000 + a * (b & 0xffff)) % modulus;
}

export function powerMod(base: number, exponent: number, modulus: number): number {
  let result = 1 % modulus;
  let square = base % modulus;
  for (let rest = exponent; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiplyMod(result, square, modulus);
    square = multiplyMod(square, square, modulus);
  }
  return result;
}

/** The multiplicative inverse of a value, which must be coprime to the modulus. */
export function inverseMod(value: number, modulus: number): number {
  let [remainder, nextRemainder, factor, nextFactor] = [modulus, value % modulus, 0, 1];
  while (nextRemainder !== 0) {
    const quotient = Math.floor(remainder / nextRemainder);
    [remainder, nextRemainder] = [nextRemainder, remainder - quotient * nextRemainder];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return modulo(factor, modulus);
}

/** The smallest generator of a prime's multiplicative group. */
export function primitiveRoot(prime: number): number {
  const factors = primeFactors(prime - 1);
  let candidate = 1;
  while (factors.some((factor) => powerMod(candidate, (prime - 1) / factor, prime) === 1)) candidate++;
  return candidate;
}

/** The least positive exponent e for which value^e is 1 modulo the prime. The prime must not divide the value. */
export function multiplicativeOrder(value: number, prime: number): number {
  let order = prime - 1;
  for (const factor of primeFactors(order)) if (powerMod(value, order / factor, prime) === 1) order /= factor;
  return order;
}
