/**
 * Describes the group that each rank belongs to: `size` ranks whose numbers are `stride` apart. The rows of a process
 * grid are such groups, and so are its columns.
 */
export interface Group {
  readonly size: number;
  readonly stride: number;
}

/** A rank's position within its group. */
export function indexInGroup({ size, stride }: Group, rank: number): number {
  return Math.floor(rank / stride) % size;
}

/** The rank at position `index` of the group that `rank` belongs to. */
export function memberAt(group: Group, rank: number, index: number): number {
  return rank + (index - indexInGroup(group, rank)) * group.stride;
}

export function membersOf(group: Group, rank: number): number[] {
  return Array.from({ length: group.size }, (_, index) => memberAt(group, rank, index));
}

/** The factors of `count` that are closest together, the smaller first. */
export function squarestFactors(count: number): [number, number] {
  let smaller = Math.floor(Math.sqrt(count));
  while (count % smaller !== 0) smaller--;
  return [smaller, count / smaller];
}

/**
 * Arranges each group as a grid that is as square as possible, and gives its rows and its columns. A row holds
 * neighbouring members, which are the likeliest to share a node.
 */
export function asRowsAndColumns({ size, stride }: Group): [Group, Group] {
  const [across, within] = squarestFactors(size);
  return [
    { size: within, stride },
    { size: across, stride: stride * within },
  ];
}
