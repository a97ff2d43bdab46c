import type { Handles } from '../binding/mpi.js';
import { memberAt, placeIn } from '../layout/group.js';
import type { Exchanger, Traffic } from './exchanger.js';

/** One being filled while the others travel. */
const STACKS = 3;
const TAG = 0;

/**
 * Posts each round's messages and returns, so that they travel while the next round is computed. The k-th goes to the
 * member k places on and comes from the one k places back, so no rank is everybody's first target.
 */
export function ring({ communicator, datatypes, group, rounds }: Traffic): Exchanger {
  const { mpi, rank, handle } = communicator;
  const around = (steps: number): number => memberAt(group, rank, (placeIn(group, rank) + steps) % group.size);
  // A rank's message to itself is a copy, so it goes last, with the others already on their way.
  const distances = Array.from({ length: group.size }, (_, index) => index + 1);
  const transfers = rounds.map((message) => {
    const receives = distances.map((distance) => {
      const peer = around(group.size - distance);
      return { call: 'Irecv' as const, peer, type: datatypes.of(message(peer, rank).received) };
    });
    const sends = distances.map((distance) => {
      const peer = around(distance);
      return { call: 'Isend' as const, peer, type: datatypes.of(message(rank, peer).sent) };
    });
    return [...receives, ...sends].flatMap(({ call, peer, type }) => (type === undefined ? [] : { call, peer, type }));
  });

  const travelling: Handles[] = [];
  const waitUntil = (most: number): void => {
    for (const requests of travelling.splice(0, travelling.length - most)) mpi.wait(requests);
  };
  return {
    stacks: STACKS,
    relayBytes: 0,
    send(round, stack, destination) {
      const requests = mpi.handles(
        transfers[round].map(({ call, peer, type }) =>
          mpi.create(call, call === 'Isend' ? stack : destination, 1, type, peer, TAG, handle),
        ),
      );
      travelling.push(requests);
      mpi.test(requests);
      waitUntil(STACKS - 1);
    },
    finish: () => waitUntil(0),
  };
}
