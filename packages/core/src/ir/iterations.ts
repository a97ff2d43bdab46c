// What the IR means at every iteration at once, for backends that work from tables. The last loop is the fastest.
import { enumerate, type Index, type Loop, strideOf } from './affine.js';
import type { Access } from './nodes.js';

/** Those of the loops that any of the indexes depends on. */
export function loopsUsedBy(indexes: readonly Index[], loops: readonly Loop[]): Loop[] {
  return loops.filter((loop) => indexes.some((index) => strideOf(index, loop) !== 0));
}

/** The product of the indexes at each iteration. Of a coefficient's arguments, that is what its evaluator takes. */
export function productsOver([first, ...others]: readonly Index[], loops: readonly Loop[]): Float64Array {
  const products = enumerate(first, loops);
  for (const index of others) {
    const factors = enumerate(index, loops);
    for (let at = 0; at < products.length; at++) products[at] *= factors[at];
  }
  return products;
}

/** The element that each iteration touches, or −1 where a guard fails. */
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
