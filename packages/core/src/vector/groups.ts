import type { Scalar } from '../codelet/graph.js';
import type { Codelet } from '../codelet/lower.js';
import { patternKey } from '../ir/keys.js';
import type { Access } from '../ir/nodes.js';

export interface Member {
  /** In elements. */
  readonly offset: number;
  readonly component: number;
  /** The value loaded or stored. */
  readonly scalar: Scalar;
}

/** Loads, or stores, that differ only in offset and component, and so may share instructions. */
export interface Group {
  /** Any one of them. */
  readonly access: Access;
  readonly isStore: boolean;
  readonly members: Member[];
}

export function groupsOf({ scalars, stores }: Codelet): Group[] {
  const groups = new Map<string, Group>();
  const join = (isStore: boolean, access: Access, component: number, scalar: Scalar): void => {
    const key = `${isStore}${patternKey(access)}`;
    const group = groups.get(key) ?? { access, isStore, members: [] };
    group.members.push({ offset: access.index.offset, component, scalar });
    groups.set(key, group);
  };
  for (const scalar of scalars) if (scalar.op === 'load') join(false, scalar.access, scalar.component, scalar);
  for (const { access, component, value } of stores) join(true, access, component, value);
  return [...groups.values()];
}
