import type { Datatypes } from '../binding/datatypes.js';
import type { Communicator } from '../job/communicator.js';
import type { Group } from '../layout/group.js';
import type { Region } from '../layout/region.js';
import type { Values } from '../values.js';

/** The exchange that ends one stage, as prepared on one rank. */
export interface Exchanger {
  /**
   * How many send buffers the rounds use in rotation. With more than one, transfers may continue after `send` returns.
   */
  readonly sendBufferCount: number;
  /** The size of the relay buffer, which holds data that passes through this rank on its way to another. */
  readonly relayBytes: number;
  /** Sends the slices of one round. When this returns, the next round's send buffer is free to be filled. */
  send(round: number, sendBuffer: Values, destination: Values, relay: Values): void;
  /** Waits until all the data for this rank has arrived in the destination. */
  finish?(): void;
}

/** What is needed to prepare an exchanger. */
export interface ExchangeContext {
  readonly communicator: Communicator;
  readonly datatypes: Datatypes;
  readonly group: Group;
  /**
   * For each round, a function that gives the message between any two ranks: its regions in the sender's send buffer,
   * and its regions in the receiver's destination.
   */
  readonly rounds: readonly ((sender: number, receiver: number) => { sent: Region[]; received: Region[] })[];
}
