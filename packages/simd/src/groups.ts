import type { Access, Codelet, Scalar } from '@omnifft/core/backend';
import { patternKey } from '@omnifft/core/internal';

/** One scalar load or store of a group. */
export interface Member {
  /** The constant offset of the access's index, in elements. */
  readonly offset: number;
  readonly component: number;
  /** The value loaded or stored. */
  readonly scalar: Scalar;
}

/** Loads, or stores, that differ only in offset and component, and so may share instructions. */
export interface Group {
  /** The access of one member. It stands for all the members, apart from its offset. */
  readonly access: Access;
  readonly isStore: boolean;
  readonly members: Member[];
}

/** Sorts the loads and stores of a codelet into groups. */
export function groupsOf({ scalars, stores }: Codelet): Group[] {
  const groups = new Map<string, Group>();
  let latest: { access: Access; group: Group } | undefined;
  const join = (isStore: boolean, access: Access, component: number, scalar: Scalar): void => {
    if (access !== latest?.access || isStore !== latest.group.isStore) {
      const key = `${isStore}${patternKey(access)}`;
      latest = { access, group: groups.get(key) ?? { access, isStore, members: [] } };
      groups.set(key, latest.group);
    }
    latest.group.members.push({ offset: access.index.offset, component, scalar });
  };
  scalars.forEach((scalar) => {
    if (scalar.op === 'load') join(false, scalar.access, scalar.component, scalar);
  });
  stores.forEach(({ access, component, value }) => {
    join(true, access, component, value);
  });
  return [...groups.values()];
}
