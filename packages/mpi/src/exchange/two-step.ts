import { factored, membersOf } from '../layout/group.js';
import { bytesIn, type Region } from '../layout/region.js';
import { allToAll, collective } from './collective.js';
import type { Exchanger, Traffic } from './exchanger.js';

/**
 * Sees a team of a·b ranks as a grid. Data goes along the sender's row to the receiver's column, and then along that
 * column: every byte travels twice, but in a + b messages instead of a·b.
 */
export function twoStep(traffic: Traffic): Exchanger {
  const { rank } = traffic.communicator;
  const [row, column] = factored(traffic.group);
  if (column.size === 1) return collective(traffic);
  const [rowMates, columnMates] = [membersOf(row, rank), membersOf(column, rank)];

  let relayBytes = 0;
  const calls = traffic.rounds.map((message) => {
    let end = 0;
    // What this rank holds on the way, by sender in its row and then by receiver in its column.
    const relayed = rowMates.map((sender) =>
      columnMates.map((receiver): Region[] => {
        const runBytes = bytesIn(message(sender, receiver).sent);
        end += runBytes;
        return runBytes === 0 ? [] : [{ offset: end - runBytes, runBytes, repeats: [] }];
      }),
    );
    relayBytes = Math.max(relayBytes, end);
    const alongRow = allToAll(
      traffic,
      row,
      rowMates.map((relay) => membersOf(column, relay).flatMap((receiver) => message(rank, receiver).sent)),
      relayed.map((bySender) => bySender.flat()),
    );
    const alongColumn = allToAll(
      traffic,
      column,
      columnMates.map((_, place) => relayed.flatMap((bySender) => bySender[place])),
      columnMates.map((relay) => membersOf(row, relay).flatMap((sender) => message(sender, rank).received)),
    );
    return { alongRow, alongColumn };
  });

  return {
    stacks: 1,
    relayBytes,
    send(round, stack, destination, relay) {
      calls[round].alongRow(stack, relay);
      calls[round].alongColumn(relay, destination);
    },
  };
}
