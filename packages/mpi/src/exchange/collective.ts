import { type Group, membersOf } from '../layout/group.js';
import type { Region } from '../layout/region.js';
import type { Values } from '../values.js';
import type { ExchangeContext, Exchanger } from './exchanger.js';

/** The exchange that leaves the schedule of messages to MPI, by making one all-to-all call for each round. */
export function collective(context: ExchangeContext): Exchanger {
  const { rank } = context.communicator;
  const members = membersOf(context.group, rank);
  const calls = context.rounds.map((message) =>
    allToAll(
      context,
      context.group,
      members.map((peer) => message(rank, peer).sent),
      members.map((peer) => message(peer, rank).received),
    ),
  );
  return {
    sendBufferCount: 1,
    relayBytes: 0,
    send: (round, sendBuffer, destination) => calls[round](sendBuffer, destination),
  };
}

/** Prepares an `MPI_Alltoallw` in a group, from the regions that go to and come from each member. */
export function allToAll(
  { communicator, datatypes }: ExchangeContext,
  group: Group,
  outgoing: readonly (readonly Region[])[],
  incoming: readonly (readonly Region[])[],
): (from: Values, to: Values) => void {
  const { mpi } = communicator;
  // The call's displacements are only `int`s, so they are all zero and the datatypes carry the 64-bit offsets.
  const displacements = new Int32Array(group.size);
  const [sends, receives] = [outgoing, incoming].map((messages) => [
    Int32Array.from(messages, (regions) => (regions.length > 0 ? 1 : 0)),
    displacements,
    mpi.handles(messages.map((regions) => datatypes.typeOf(regions) ?? mpi.abi.byte)),
  ]);
  return (from, to) => mpi.call('Alltoallw', from, ...sends, to, ...receives, communicator.subcommunicatorOf(group));
}
