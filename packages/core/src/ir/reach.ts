import { type Index, rangeOf, scaled, strideOf, sum } from './affine.js';
import type { Access, Guard } from './nodes.js';

/** Bounds on the positions that an access touches. */
export function reachOf({ index, guards, gather }: Access): [number, number] {
  const [least, greatest] = guardedRange(index, guards);
  const gathered = gather ? gather.stride * (gather.table.bound - 1) : 0;
  return [least + Math.min(gathered, 0), greatest + Math.max(gathered, 0)];
}

/**
 * Bounds on an index over the iterations where the guards hold. The index is written as a multiple of a guard's index,
 * which the guard bounds, plus a remainder that is bounded in the same way by the other guards.
 */
export function guardedRange(index: Index, guards: readonly Guard[]): [number, number] {
  let [least, greatest] = rangeOf(index);
  for (const guard of guards) {
    const others = guards.filter((other) => other !== guard);
    for (const multiple of new Set(guard.index.terms.map(({ loop, stride }) => strideOf(index, loop) / stride))) {
      if (multiple === 0 || !Number.isInteger(multiple)) continue;
      const [low, high] = guardedRange(sum(index, scaled(guard.index, -multiple)), others);
      const reach = multiple * (guard.limit - 1);
      least = Math.max(least, low + Math.min(reach, 0));
      greatest = Math.min(greatest, high + Math.max(reach, 0));
    }
  }
  return [least, greatest];
}
