import { type Group, membersOf } from '../layout/group.js';
import type { Region } from '../layout/region.js';
import type { Values } from '../values.js';
import type { Exchanger, Traffic } from './exchanger.js';

/** Leaves the schedule to MPI: one all-to-all for each round. */
export function collective(traffic: Traffic): Exchanger {
  const { rank } = traffic.communicator;
  const members = membersOf(traffic.group, rank);
  const calls = traffic.rounds.map((message) =>
    allToAll(
      traffic,
      traffic.group,
      members.map((peer) => message(rank, peer).sent),
      members.map((peer) => message(peer, rank).received),
    ),
  );
  return { stacks: 1, relayBytes: 0, send: (round, stack, destination) => calls[round](stack, destination) };
}

/** Prepares an `MPI_Alltoallw` in a group, from the regions that go to and come from each member. */
export function allToAll(
  { communicator, datatypes }: Traffic,
  group: Group,
  outgoing: readonly (readonly Region[])[],
  incoming: readonly (readonly Region[])[],
): (from: Values, to: Values) => void {
  const { mpi } = communicator;
  // Displacements are only `int`s, so the types carry the offsets.
  const displacements = new Int32Array(group.size);
  const [sends, receives] = [outgoing, incoming].map((messages) => [
    Int32Array.from(messages, (regions) => (regions.length > 0 ? 1 : 0)),
    displacements,
    mpi.handles(messages.map((regions) => datatypes.of(regions) ?? mpi.abi.byte)),
  ]);
  return (from, to) => mpi.call('Alltoallw', from, ...sends, to, ...receives, communicator.teamIn(group));
}
