/** Divides the ranks into teams of `size` whose members are `stride` apart: the rows or the columns of a grid. */
export interface Group {
  readonly size: number;
  readonly stride: number;
}

/** A rank's position in its team. */
export function indexInGroup({ size, stride }: Group, rank: number): number {
  return Math.floor(rank / stride) % size;
}

/** The member of a rank's team at a position. */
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

/** Each team as a grid of its own: neighbouring ranks first, which are the likeliest to share a node. */
export function asRowsAndColumns({ size, stride }: Group): [Group, Group] {
  const [across, within] = squarestFactors(size);
  return [
    { size: within, stride },
    { size: across, stride: stride * within },
  ];
}
