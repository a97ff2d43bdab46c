import type { Handles } from '../binding/mpi.js';
import { indexInGroup, memberAt } from '../layout/group.js';
import type { ExchangeContext, Exchanger } from './exchanger.js';

/** One send buffer is being filled while the messages from the other two are in flight. */
const SEND_BUFFER_COUNT = 3;
const TAG = 0;

/**
 * The exchange that overlaps communication with computation. It posts a round's messages without waiting for them, so
 * that they travel while the next round is computed. A rank's k-th message goes to the member k places ahead of it in
 * the group, and its k-th receive is from the member k places behind, so that the ranks do not all send to the same
 * member first.
 */
export function ring({ communicator, datatypes, group, rounds }: ExchangeContext): Exchanger {
  const { mpi, rank, handle } = communicator;
  const memberAhead = (distance: number): number =>
    memberAt(group, rank, (indexInGroup(group, rank) + distance) % group.size);
  // A rank's message to itself is a local copy. It is posted last, so that the other messages travel during the copy.
  const distances = Array.from({ length: group.size }, (_, index) => index + 1);
  const transfers = rounds.map((message) => {
    const receives = distances.map((distance) => {
      const peer = memberAhead(group.size - distance);
      return { call: 'Irecv' as const, peer, type: datatypes.typeOf(message(peer, rank).received) };
    });
    const sends = distances.map((distance) => {
      const peer = memberAhead(distance);
      return { call: 'Isend' as const, peer, type: datatypes.typeOf(message(rank, peer).sent) };
    });
    return [...receives, ...sends].flatMap(({ call, peer, type }) => (type === undefined ? [] : { call, peer, type }));
  });

  const inFlight: Handles[] = [];
  const waitUntilInFlight = (most: number): void => {
    for (const requests of inFlight.splice(0, inFlight.length - most)) mpi.wait(requests);
  };
  return {
    sendBufferCount: SEND_BUFFER_COUNT,
    relayBytes: 0,
    send(round, sendBuffer, destination) {
      const requests = mpi.handles(
        transfers[round].map(({ call, peer, type }) =>
          mpi.create(call, call === 'Isend' ? sendBuffer : destination, 1, type, peer, TAG, handle),
        ),
      );
      inFlight.push(requests);
      mpi.test(requests);
      waitUntilInFlight(SEND_BUFFER_COUNT - 1);
    },
    finish: () => waitUntilInFlight(0),
  };
}
