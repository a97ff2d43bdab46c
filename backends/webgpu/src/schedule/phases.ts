import type { Leaf, LogicalBuffer } from '@omnifft/core/backend';
import { loadsIn, storesIn } from '@omnifft/core/ir';

/** Leaves that need no barrier between them. */
export interface Phase {
  readonly leaves: readonly Leaf[];
  /** The locals that only this phase writes and only the next reads. They take turns in one stretch of memory. */
  readonly passing: readonly LogicalBuffer[];
}

export function phasesOf(leaves: readonly Leaf[], locals: readonly LogicalBuffer[]): Phase[] {
  const reads = (group: readonly Leaf[], local: LogicalBuffer): boolean =>
    group.flatMap(loadsIn).some(({ buffer }) => buffer === local);
  const writes = (group: readonly Leaf[], local: LogicalBuffer): boolean =>
    group.flatMap(storesIn).some(({ buffer }) => buffer === local);

  const groups: Leaf[][] = [[]];
  for (const leaf of leaves) {
    const current = groups[groups.length - 1];
    if (locals.some((local) => reads([leaf], local) && writes(current, local))) groups.push([leaf]);
    else current.push(leaf);
  }
  const passes = (local: LogicalBuffer, from: number): boolean =>
    groups.every((group, at) => writes(group, local) === (at === from) && reads(group, local) === (at === from + 1));
  return groups.map((group, at) => ({ leaves: group, passing: locals.filter((local) => passes(local, at)) }));
}
