import type { Strategy } from '../contract/backend.js';
import { primeFactors, properDivisors } from '../math/integers.js';
import type { Candidate, Task } from './recipes/rule.js';
import type { Search } from './recipes/search.js';
import { constantGeometryOver } from './rules/constant-geometry.js';
import { butterflyDigits } from './rules/digits.js';
import { halfLengthOver } from './rules/half-length.js';
import { inPlaceOver } from './rules/in-place.js';
import { tiled } from './rules/tile.js';

/**
 * The order of a spectrum's bins along each axis. A plan and its inverse are made separately, and may be tuned
 * differently or run on different devices. So the positions of the bins depend only on this value and the length, and
 * never on the target.
 */
export type Order = 'natural' | 'rows' | 'digit-reversed' | 'bit-reversed';

/**
 * The shortest length that the 'rows' order permutes. From this length a GPU saves a pass by not sorting. A CPU breaks
 * even while the line is in cache, and gains beyond that.
 */
const SHORTEST_IN_ROWS = 2 ** 17;
/** The longest contiguous line, and the longest strided line, that fit a tile on the least capable GPU. */
const LONGEST_ROW = 4096;
const LONGEST_COLUMN = 256;

/**
 * The order that `order: 'any'` means under the caller's `strategy` option. Strategies not named here sort as they go,
 * so natural order costs them nothing extra.
 */
export function cheapestOrder(strategy: Strategy | undefined): Order {
  if (strategy === undefined) return 'rows';
  return strategy === 'in-place' ? 'digit-reversed' : strategy === 'constant-geometry' ? 'bit-reversed' : 'natural';
}

/**
 * The lengths of the digits that an order reverses, most significant first. The half spectrum of a real signal of even
 * length uses the digits of half that length, and its last bin stays last.
 */
export function digitsFor(order: Order, length: number, real: boolean): number[] {
  if (real) return length % 2 === 0 ? digitsFor(order, length / 2, false) : [length];
  if (order === 'digit-reversed') return butterflyDigits(length);
  if (order === 'bit-reversed' && Number.isInteger(Math.log2(length))) return primeFactors(length);
  if (order !== 'rows' || length < SHORTEST_IN_ROWS) return [length];

  const digits: number[] = [];
  for (let rest = length; rest > 1; rest /= digits[0]) {
    const room = digits.length === 0 ? LONGEST_ROW : LONGEST_COLUMN;
    const divisors = [...properDivisors(rest), rest];
    digits.unshift(divisors.findLast((divisor) => divisor <= room) ?? divisors[0]);
  }
  return digits;
}

/** A transform whose spectrum has two or more digits reversed: its output in direction 1, and its input in −1. */
export function reversedOver(digits: readonly number[], task: Task, search: Search): Candidate {
  if (task.real) {
    const untangled = (within: Task): Candidate =>
      halfLengthOver(reversedOver(digits, { ...within, real: false, length: task.length / 2 }, search), within, search);
    const fits = task.length / 2 <= (search.target.tile?.convolution ?? 0);
    return (fits && tiled(task, search, untangled)) || untangled(task);
  }
  return search.strategy === 'constant-geometry' && digits.every((digit) => digit === 2)
    ? constantGeometryOver(true, task, search)
    : inPlaceOver(digits, true, task, search);
}
