import type { Leaf, LogicalBuffer } from '@omnifft/core/backend';
import { loadsIn, storesIn } from '@omnifft/core/ir';

/**
 * Consecutive leaves of a tile that need no exchange between them, because none reads a local that another of them
 * writes.
 */
export interface Phase {
  readonly leaves: readonly Leaf[];
  /**
   * The locals that only this phase writes and only the next reads. Such locals of different phases reuse one stretch
   * of workgroup memory.
   */
  readonly transient: readonly LogicalBuffer[];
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
  return groups.map((group, at) => ({ leaves: group, transient: locals.filter((local) => passes(local, at)) }));
}
