import { primeFactors, product } from '../../math/integers.js';
import type { Recipe } from '../recipes/recipe.js';

// A length is the product of its digits' lengths, listed from the most significant. In digit-reversed order, the
// position with digits (a, b, c) holds the bin with digits (c, b, a). One digit makes the natural order.

/**
 * Factors a length into digits that are each one butterfly: the odd primes from the largest down, then fours. An odd
 * power of two ends with an eight, or is a single two.
 */
export function butterflyDigits(length: number): number[] {
  const odd = primeFactors(length).filter((prime) => prime > 2);
  const digits = odd.toReversed();
  let rest = length / product(odd);
  for (; rest > 8; rest /= 4) digits.push(4);
  return rest > 1 ? [...digits, rest] : digits;
}

/** What a step of each digit adds to the position. */
export function placeValues(digits: readonly number[]): number[] {
  return digits.map((_, digit) => product(digits.slice(digit + 1)));
}

/** The bin that a position holds in digit-reversed order. */
export function binAt(position: number, digits: readonly number[]): number {
  let [bin, rest] = [0, position];
  for (let digit = digits.length - 1; digit >= 0; digit--) {
    bin = bin * digits[digit] + (rest % digits[digit]);
    rest = Math.floor(rest / digits[digit]);
  }
  return bin;
}

/** The digits that are reversed in a complex recipe's spectrum. A single digit means natural order. */
export function digitsOf(recipe: Recipe): number[] {
  if (recipe.rule === 'tile') return digitsOf(recipe.parts[0]);
  return recipe.reversed ? recipe.parts.flatMap(digitsOf) : [recipe.length];
}
