// These functions evaluate parts of the IR for all iterations at once, for backends that work from tables. Every result
// lists the iterations with the last loop fastest.
import { enumerate, type Index, type Loop, strideOf } from './affine.js';
import type { Access } from './nodes.js';

/**
 * Returns, in their given order, the loops that at least one of the indexes depends on. A table of a coefficient needs
 * an axis for these loops only.
 */
export function loopsUsedBy(indexes: readonly Index[], loops: readonly Loop[]): Loop[] {
  return loops.filter((loop) => indexes.some((index) => strideOf(index, loop) !== 0));
}

/**
 * Returns the product of one or more indexes at each iteration of the loops. To tabulate a coefficient, pass
 * `argumentsOf(coefficient)` and give each product to the coefficient's `evaluator`.
 */
export function productsOver([first, ...others]: readonly Index[], loops: readonly Loop[]): Float64Array {
  const products = enumerate(first, loops);
  for (const index of others) {
    const factors = enumerate(index, loops);
    for (let at = 0; at < products.length; at++) products[at] *= factors[at];
  }
  return products;
}

/**
 * Returns the position of the element that an access touches at each iteration of the loops, with any gather applied,
 * or −1 where a guard fails. A backend can then perform the whole access as one gather or scatter.
 */
export function positionsOver({ index, guards, gather }: Access, loops: readonly Loop[]): Float64Array {
  const positions = enumerate(index, loops);
  if (gather) {
    const [table, entries] = [gather.table.values(), enumerate(gather.index, loops)];
    for (let at = 0; at < positions.length; at++) positions[at] += gather.stride * table[entries[at]];
  }
  for (const guard of guards) {
    const tested = enumerate(guard.index, loops);
    for (let at = 0; at < positions.length; at++) if (tested[at] < 0 || tested[at] >= guard.limit) positions[at] = -1;
  }
  return positions;
}
