import type { Datatypes } from '../binding/datatypes.js';
import type { Communicator } from '../job/communicator.js';
import type { Group } from '../layout/group.js';
import type { Region } from '../layout/region.js';
import type { Values } from '../values.js';

/** One leg's exchange, prepared on one rank. */
export interface Exchanger {
  /** How many stacks it takes turns with. Above one, transfers go on after `send` has returned. */
  readonly sendBufferCount: number;
  /** What it needs for data that only passes through this rank. */
  readonly relayBytes: number;
  /** Sends a round's stack. When it returns, the next round's stack is free to fill. */
  send(round: number, sendBuffer: Values, destination: Values, relay: Values): void;
  /** Returns once the destination is complete. */
  finish?(): void;
}

/** What an exchanger is made from. */
export interface ExchangeContext {
  readonly communicator: Communicator;
  readonly datatypes: Datatypes;
  readonly group: Group;
  /** For each round, the message from one rank to another, as it lies on both. */
  readonly rounds: readonly ((sender: number, receiver: number) => { sent: Region[]; received: Region[] })[];
}
