import { types } from 'node:util';
import { product } from '@omnifft/core/internal';
import { Datatypes } from '../binding/datatypes.js';
import { collective } from '../exchange/collective.js';
import type { Exchanger } from '../exchange/exchanger.js';
import { ring } from '../exchange/ring.js';
import { twoStep } from '../exchange/two-step.js';
import type { MpiJob } from '../job/mpi-job.js';
import type { Problem } from '../problem.js';
import type { Settings } from '../settings.js';
import type { Exchange, RunOptions } from '../types.js';
import { alignedValues, type Values } from '../values.js';
import type { LocalTransform } from './local-transform.js';
import { RunMonitor } from './run-monitor.js';

const EXCHANGERS = { collective, ring, 'two-step': twoStep };

/** A stage that ends in an exchange, as every stage but the last does. */
interface ExchangeStage {
  readonly transform: LocalTransform;
  readonly rounds: readonly (readonly number[])[];
  readonly exchanger: Exchanger;
}

/** Runs one rank's stages with one kind of exchange, and owns the buffers between the stages. */
export class Pipeline {
  readonly exchangeStages: readonly ExchangeStage[];
  private readonly datatypes: Datatypes;
  private readonly last: LocalTransform;
  private readonly scalarBytes: number;
  /**
   * Successive exchanges alternate between these two, so that a stage can read one while it receives into the other.
   */
  private readonly receiveBuffers: readonly Values[];
  private readonly sendBuffers: readonly Values[];
  private readonly relay: Values;

  constructor(
    private readonly job: MpiJob,
    problem: Problem,
    settings: Settings,
    transforms: readonly LocalTransform[],
    readonly exchange: Exchange,
  ) {
    const { communicator } = job;
    const datatypes = new Datatypes(communicator.mpi, settings.messageLimit);
    this.datatypes = datatypes;
    this.last = transforms[transforms.length - 1];
    this.scalarBytes = problem.elementBytes / 2;
    this.exchangeStages = transforms.flatMap((transform) => {
      const { stage } = transform;
      if (!stage.group) return [];
      const rounds = stage.rounds(exchange);
      const messages = rounds.map((round) => (from: number, to: number) => stage.message(from, to, round));
      const exchanger = EXCHANGERS[exchange]({ communicator, datatypes, group: stage.group, rounds: messages });
      return { transform, rounds, exchanger };
    });

    const bufferForLargest = (bytesOf: (exchangeStage: ExchangeStage, position: number) => number): Values =>
      alignedValues(
        problem.precision,
        Math.max(...this.exchangeStages.map(bytesOf)) / this.scalarBytes,
        communicator.mpi.addressOf,
      );
    const receivedBytes = ({ transform }: ExchangeStage): number =>
      product(transform.stage.destination(communicator.rank).shape) * problem.elementBytes;
    try {
      this.receiveBuffers = [0, 1].map((parity) =>
        bufferForLargest((exchangeStage, position) => (position % 2 === parity ? receivedBytes(exchangeStage) : 0)),
      );
      this.relay = bufferForLargest(({ exchanger }) => exchanger.relayBytes);
      this.sendBuffers = Array.from({ length: this.exchangeStages[0].exchanger.sendBufferCount }, () =>
        bufferForLargest(
          ({ transform, rounds }) => Math.min(rounds[0].length, transform.slices.length) * transform.stage.sliceBytes,
        ),
      );
    } catch (error) {
      datatypes.dispose();
      throw error;
    }
  }

  get bytes(): number {
    return [...this.receiveBuffers, ...this.sendBuffers, this.relay].reduce(
      (total, { byteLength }) => total + byteLength,
      0,
    );
  }

  /**
   * Runs the transform. The ranks must have just agreed to run this pipeline. The first stage reads all of the input
   * before anything writes to the output, so the two may be the same array.
   */
  async run(input: Values, output: Values, options: RunOptions): Promise<void> {
    const { job, exchangeStages, last } = this;
    // A last stage that transforms no axis only copies, so the last exchange can receive straight into the output. That
    // is safe only for shared memory, which JavaScript cannot detach while MPI is writing to it.
    const isDirect = last.stage.layout.axes.length === 0 && types.isSharedArrayBuffer(output.buffer);
    const lastSlices = isDirect ? 0 : last.slices.length;
    const totalUnits = exchangeStages.reduce((total, { transform }) => total + transform.slices.length + 1, lastSlices);
    const monitor = new RunMonitor(options, totalUnits);

    let source = input;
    for (const [position, exchangeStage] of exchangeStages.entries()) {
      const destination =
        isDirect && exchangeStage === exchangeStages.at(-1) ? output : this.receiveBuffers[position % 2];
      await this.runExchangeStage(exchangeStage, source, destination, monitor);
      await job.agree('transforming', monitor.failure);
      source = destination;
    }
    let written = 0;
    for (let index = 0; index < lastSlices; index++) {
      await monitor.perform(async () => {
        written += await last.runSlice(index, source, output.subarray(written));
      });
    }
    await job.agree('transforming', monitor.failure);
  }

  dispose(): void {
    this.datatypes.dispose();
  }

  private async runExchangeStage(
    exchangeStage: ExchangeStage,
    source: Values,
    destination: Values,
    monitor: RunMonitor,
  ): Promise<void> {
    const { transform, rounds, exchanger } = exchangeStage;
    const sliceLength = transform.stage.sliceBytes / this.scalarBytes;
    for (const [round, slices] of rounds.entries()) {
      const sendBuffer = this.sendBuffers[round % this.sendBuffers.length];
      for (const [slot, index] of slices.entries()) {
        if (index >= transform.slices.length) break;
        await monitor.perform(() => transform.runSlice(index, source, sendBuffer.subarray(slot * sliceLength)));
      }
      exchanger.send(round, sendBuffer, destination, this.relay);
    }
    exchanger.finish?.();
    await monitor.perform();
  }
}
