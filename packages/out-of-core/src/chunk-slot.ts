import type { HostArray } from '@omnifft/core';
import type { DeviceArray, Program, Signal } from '@omnifft/core/backend';
import { hostArrayType } from '@omnifft/core/backend';
import { scalarsOf } from '@omnifft/core/internal';
import type { Assignment } from './assignment.js';
import { isOnHost } from './chunk-device.js';
import { borrow, type ChunkArray, gather, type Stores, scatter } from './transfer.js';

type Operand = HostArray | DeviceArray;

/** A program with staging arrays of its own, which processes one chunk at a time. A device may have several slots. */
export class ChunkSlot {
  /** The milliseconds that a chunk takes from gather to scatter, once one has been timed. */
  msPerChunk?: number;
  /** The number of chunks that this slot processed in the latest run. */
  taken = 0;
  /** For each port: what the program is given, and the same memory as the host sees it. */
  private staging: readonly { readonly operand: Operand; readonly values: HostArray }[] = [];

  constructor(
    readonly assignment: Assignment,
    readonly program: Program,
  ) {}

  /**
   * Allocates the staging arrays. If the host can address the device's memory, chunks are gathered straight into it.
   */
  allocate(): void {
    const { chunkDevice, problem } = this.assignment;
    const ArrayType = hostArrayType(problem.arithmetic);
    this.staging = [...problem.inputs, ...problem.outputs].map((layout, port) => {
      const resident = isOnHost(chunkDevice) ? this.program.resident(port) : undefined;
      const values = resident?.view ?? new ArrayType(scalarsOf(layout));
      return { operand: resident ?? values, values };
    });
  }

  async process(chunk: number, stores: Stores, signal?: Signal): Promise<void> {
    const { program } = this;
    const { operands, unload } = this.load(chunk, stores);
    // Nothing changes a chunk's input until it has run, so the backend need not copy it all at once.
    await (program.runAsync ? program.runAsync(operands, signal, undefined, true) : program.run(operands, signal));
    unload();
  }

  processSync(chunk: number, stores: Stores): void {
    const { operands, unload } = this.load(chunk, stores);
    this.program.run(operands);
    unload();
  }

  dispose(): void {
    this.staging = [];
    this.program.dispose();
  }

  /**
   * Prepares a chunk's operands, and returns them with a function that stores the result. An array that is already
   * contiguous in the host's memory is used in place, and is not staged.
   */
  private load(chunk: number, stores: Stores): { operands: Operand[]; unload(): void } {
    const { staging } = this;
    const { partition, factors } = this.assignment;
    const start = partition.startOf(chunk);
    const operands = staging.map(({ operand }) => operand);
    for (const [port, operand] of partition.pass.inputs.entries()) {
      const array = { operand, layout: partition.inputs[port], values: staging[port].values, start };
      const borrowed = borrow(array, stores);
      if (borrowed) operands[port] = borrowed;
      else gather(array, stores);
    }
    factors?.fill(staging[partition.inputs.length].values, start);

    const port = staging.length - 1;
    const result: ChunkArray = {
      operand: partition.pass.output,
      layout: partition.output,
      values: staging[port].values,
      start,
    };
    const borrowed = borrow(result, stores);
    if (borrowed) return { operands: operands.with(port, borrowed), unload() {} };
    return { operands, unload: () => scatter(result, stores) };
  }
}
