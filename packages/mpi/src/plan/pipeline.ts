import { types } from 'node:util';
import { product } from '@omnifft/core/internal';
import { Datatypes } from '../binding/datatypes.js';
import { collective } from '../exchange/collective.js';
import type { Exchanger } from '../exchange/exchanger.js';
import { ring } from '../exchange/ring.js';
import { twoStep } from '../exchange/two-step.js';
import type { Job } from '../job/job.js';
import type { Problem } from '../problem.js';
import type { Settings } from '../settings.js';
import type { Exchange, RunOptions } from '../types.js';
import { alignedValues, type Values } from '../values.js';
import type { LocalWork } from './local-work.js';
import { Watch } from './watch.js';

const EXCHANGERS = { collective, ring, 'two-step': twoStep };

/** A leg that ends in an exchange. */
interface Hop {
  readonly work: LocalWork;
  readonly rounds: readonly (readonly number[])[];
  readonly exchanger: Exchanger;
}

/** One rank's legs, joined by one kind of exchange, and the memory between them. */
export class Pipeline {
  readonly hops: readonly Hop[];
  private readonly datatypes: Datatypes;
  private readonly last: LocalWork;
  private readonly scalarBytes: number;
  /** Hops deliver to these by turns. */
  private readonly arrivals: readonly Values[];
  private readonly stacks: readonly Values[];
  private readonly relay: Values;

  constructor(
    private readonly job: Job,
    problem: Problem,
    settings: Settings,
    works: readonly LocalWork[],
    readonly exchange: Exchange,
  ) {
    const { communicator } = job;
    const datatypes = new Datatypes(communicator.mpi, settings.messageLimit);
    this.datatypes = datatypes;
    this.last = works[works.length - 1];
    this.scalarBytes = problem.elementBytes / 2;
    this.hops = works.flatMap((work) => {
      const { leg } = work;
      if (!leg.group) return [];
      const rounds = leg.rounds(exchange);
      const messages = rounds.map((round) => (from: number, to: number) => leg.message(from, to, round));
      const exchanger = EXCHANGERS[exchange]({ communicator, datatypes, group: leg.group, rounds: messages });
      return { work, rounds, exchanger };
    });

    const largest = (bytesOf: (hop: Hop, position: number) => number): Values =>
      alignedValues(
        problem.precision,
        Math.max(...this.hops.map(bytesOf)) / this.scalarBytes,
        communicator.mpi.addressOf,
      );
    const arriving = ({ work }: Hop): number =>
      product(work.leg.destination(communicator.rank).shape) * problem.elementBytes;
    try {
      this.arrivals = [0, 1].map((turn) => largest((hop, position) => (position % 2 === turn ? arriving(hop) : 0)));
      this.relay = largest(({ exchanger }) => exchanger.relayBytes);
      this.stacks = Array.from({ length: this.hops[0].exchanger.stacks }, () =>
        largest(({ work, rounds }) => Math.min(rounds[0].length, work.slices.length) * work.leg.sliceBytes),
      );
    } catch (error) {
      datatypes.dispose();
      throw error;
    }
  }

  get bytes(): number {
    return [...this.arrivals, ...this.stacks, this.relay].reduce((total, { byteLength }) => total + byteLength, 0);
  }

  /** The ranks must have met. The first leg reads all the input before the output is written, so they may be one array. */
  async run(input: Values, output: Values, options: RunOptions): Promise<void> {
    const { job, hops, last } = this;
    // A last leg with no axes only copies. MPI may write to the output instead, if nobody can free it meanwhile.
    const isDirect = last.leg.stage.axes.length === 0 && types.isSharedArrayBuffer(output.buffer);
    const lastSlices = isDirect ? 0 : last.slices.length;
    const steps = hops.reduce((total, { work }) => total + work.slices.length + 1, lastSlices);
    const watch = new Watch(options, steps);

    let source = input;
    for (const [position, hop] of hops.entries()) {
      const destination = isDirect && hop === hops.at(-1) ? output : this.arrivals[position % 2];
      await this.runHop(hop, source, destination, watch);
      await job.meet('transforming', watch.failure);
      source = destination;
    }
    let written = 0;
    for (let index = 0; index < lastSlices; index++) {
      await watch.step(async () => {
        written += await last.transform(index, source, output.subarray(written));
      });
    }
    await job.meet('transforming', watch.failure);
  }

  dispose(): void {
    this.datatypes.dispose();
  }

  private async runHop(hop: Hop, source: Values, destination: Values, watch: Watch): Promise<void> {
    const { work, rounds, exchanger } = hop;
    const sliceLength = work.leg.sliceBytes / this.scalarBytes;
    for (const [round, slices] of rounds.entries()) {
      const stack = this.stacks[round % this.stacks.length];
      for (const [place, index] of slices.entries()) {
        if (index >= work.slices.length) break;
        await watch.step(() => work.transform(index, source, stack.subarray(place * sliceLength)));
      }
      exchanger.send(round, stack, destination, this.relay);
    }
    exchanger.finish?.();
    await watch.step();
  }
}
