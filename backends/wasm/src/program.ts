import {
  checkMemory,
  type DeviceArray,
  type HostArray,
  hostArrayType,
  type PlanIR,
  type Program,
  regionCopier,
  scalarsIn,
  viewOf,
} from '@omnifft/core/backend';
import type { Coroutine } from '@omnifft/core/internal';
import { StaggeredAllocator, type VectorProgram } from '@omnifft/simd';
import { type Block, Heap, MOST_BYTES } from './arena.js';
import { WasmArray } from './array.js';
import { type Entry, link } from './link.js';
import { type Addressing, printModule } from './module.js';
import { VECTOR_BYTES } from './simd.js';

/** The memory of all programs but those that run in slices. */
const commonHeap = /* @__PURE__ */ new Heap({ shared: false });

/** Frees the block of a program that was dropped without `dispose`. */
const abandoned = /* @__PURE__ */ new FinalizationRegistry<Block>((block) => block.arena.heap.release(block));

/** A compiled plan, with its resident arrays and constants in a block of an arena. */
export class WasmProgram implements Program {
  private readonly description: string;
  private readonly inputCount: number;
  private readonly runsInPlace: boolean;
  /** For each port: how host arrays are copied to its staging array, and back. */
  private readonly copiers: readonly ((from: HostArray, to: HostArray) => void)[];
  /**
   * The entry's arguments: the address of each port, and then that of the block, from which the constants are found.
   */
  private readonly addresses: number[];

  /** Also gives the addressing of the program's module, with which another module can work on the same memory. */
  static *build(
    plan: PlanIR,
    schedule: VectorProgram,
    memoryLimit: number,
    mayWait: boolean,
    heap = commonHeap,
  ): Coroutine<[WasmProgram, Addressing]> {
    const ports = [...plan.inputs, ...plan.outputs];
    const ArrayType = hostArrayType(plan.arithmetic);
    const bytesEach = ArrayType.BYTES_PER_ELEMENT;
    const lengths = ports.map(({ buffer }) => scalarsIn(buffer));

    const workspace = new StaggeredAllocator();
    workspace.reserve(VECTOR_BYTES); // The kernels' fences may store here.
    const stagingAt = lengths.map((length) => workspace.reserve(length * bytesEach));
    const scratchAt = schedule.scratchBytes.map((bytes) => workspace.reserve(bytes));
    // The resident arrays are used instead of the staging arrays, so they get the same offsets within a page, which
    // keep them clear of the scratch's cache sets.
    const owned = new StaggeredAllocator(1);
    const residentAt = lengths.map((length) => owned.reserve(length * bytesEach));
    const constantsAt = new Map(schedule.constants.map((constants) => [constants, owned.reserve(constants.bytes)]));
    checkMemory(workspace.bytes + owned.bytes, memoryLimit, MOST_BYTES);

    const addressing: Addressing = (base) => {
      if (typeof base !== 'number') return { parameter: ports.length, offset: constantsAt.get(base) as number };
      return base < ports.length ? { parameter: base, offset: 0 } : { offset: scratchAt[base - ports.length] };
    };
    const bytes = printModule(schedule, ArrayType, ports.length + 1, addressing);
    yield;
    const block = heap.allocate(owned.bytes, workspace.bytes);
    const { arena, start } = block;
    const arrays = (base: number, offsets: readonly number[]): WasmArray[] =>
      offsets.map((offset, port) => new WasmArray(arena, base + offset, lengths[port], ArrayType));
    try {
      // Making a large memory sets off a collection of garbage, which is enough for one slice.
      yield;
      const { entry } = yield* link(bytes, arena.memory, mayWait);
      for (const [constants, offset] of constantsAt) yield* constants.filling(arena.memory.buffer, start + offset);
      return [
        new WasmProgram(plan, schedule, block, entry, arrays(0, stagingAt), arrays(start, residentAt)),
        addressing,
      ];
    } catch (error) {
      heap.release(block);
      throw error;
    }
  }

  private constructor(
    plan: PlanIR,
    schedule: VectorProgram,
    readonly block: Block,
    private readonly entry: Entry,
    readonly staging: readonly WasmArray[],
    private readonly residents: readonly WasmArray[],
  ) {
    abandoned.register(this, block, this);
    this.copiers = [...plan.inputs, ...plan.outputs].map(regionCopier);
    this.addresses = [...staging.map(() => 0), block.start | 0];
    this.inputCount = plan.inputs.length;
    this.runsInPlace = schedule.runsInPlace;
    this.description = schedule.description;
  }

  run(operands: readonly (HostArray | DeviceArray)[]): void {
    const { addresses, residents } = this;
    if (operands.length === 2 && operands[0] === residents[0] && operands[1] === residents[1]) {
      this.entry(residents[0].address, residents[1].address, addresses[2]);
    } else this.runStaged(operands);
  }

  /**
   * Operands outside this program's arena are copied through the staging arrays. So is an input that the run would
   * overwrite before it has been read.
   */
  private runStaged(operands: readonly (HostArray | DeviceArray)[]): void {
    const { addresses, staging, inputCount } = this;
    let staged = 0;
    for (let port = 0; port < operands.length; port++) {
      const operand = operands[port];
      const isInput = port < inputCount;
      if (operand instanceof WasmArray && operand.arena === this.block.arena) {
        addresses[port] = operand.address;
        if (!isInput || this.runsInPlace || !operands.includes(operand, inputCount)) continue;
      }
      addresses[port] = staging[port].address;
      if (isInput) this.copiers[port](viewOf(operand), staging[port].view);
      else staged |= 1 << port;
    }

    this.entry(...addresses);

    for (let port = inputCount; staged >> port !== 0; port++) {
      if (staged & (1 << port)) this.copiers[port](staging[port].view, viewOf(operands[port]));
    }
  }

  resident(port: number): DeviceArray {
    // The caller may keep a view after dropping the plan, so from now on only `dispose` may free the memory.
    abandoned.unregister(this);
    if (!this.block.isFresh) this.residents[port].view.fill(0);
    return this.residents[port];
  }

  describe(): string {
    return this.description;
  }

  dispose(): void {
    abandoned.unregister(this);
    this.block.arena.heap.release(this.block);
  }
}
