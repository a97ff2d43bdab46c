import { asRowsAndColumns, membersOf } from '../layout/group.js';
import { bytesIn, type Region } from '../layout/region.js';
import { allToAll, collective } from './collective.js';
import type { ExchangeContext, Exchanger } from './exchanger.js';

/**
 * The exchange that sends the fewest messages. It arranges a group of a·b ranks as a grid. Data goes along the sender's
 * row to the rank in the receiver's column, which relays it along that column. Every byte travels twice, but each rank
 * sends about a + b messages instead of a·b.
 */
export function twoStep(context: ExchangeContext): Exchanger {
  const { rank } = context.communicator;
  const [row, column] = asRowsAndColumns(context.group);
  if (column.size === 1) return collective(context);
  const [rowMembers, columnMembers] = [membersOf(row, rank), membersOf(column, rank)];

  let relayBytes = 0;
  const calls = context.rounds.map((message) => {
    let end = 0;
    // The regions of this rank's relay buffer, indexed by the sender in its row and then by the receiver in its column.
    const relayed = rowMembers.map((sender) =>
      columnMembers.map((receiver): Region[] => {
        const runBytes = bytesIn(message(sender, receiver).sent);
        end += runBytes;
        return runBytes === 0 ? [] : [{ offset: end - runBytes, runBytes, repeats: [] }];
      }),
    );
    relayBytes = Math.max(relayBytes, end);
    const alongRow = allToAll(
      context,
      row,
      rowMembers.map((relay) => membersOf(column, relay).flatMap((receiver) => message(rank, receiver).sent)),
      relayed.map((bySender) => bySender.flat()),
    );
    const alongColumn = allToAll(
      context,
      column,
      columnMembers.map((_, index) => relayed.flatMap((bySender) => bySender[index])),
      columnMembers.map((relay) => membersOf(row, relay).flatMap((sender) => message(sender, rank).received)),
    );
    return { alongRow, alongColumn };
  });

  return {
    sendBufferCount: 1,
    relayBytes,
    send(round, sendBuffer, destination, relay) {
      calls[round].alongRow(sendBuffer, relay);
      calls[round].alongColumn(relay, destination);
    },
  };
}
