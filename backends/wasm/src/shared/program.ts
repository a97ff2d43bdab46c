import {
  type HostArray,
  type HostArrayType,
  hostArrayType,
  type LogicalBuffer,
  type PlanIR,
  type Port,
  regionCopier,
  scalarsIn,
  type Table,
} from '@omnifft/core/backend';
import { type ConstantBlock, LINE_BYTES } from '@omnifft/simd';
import {
  type Base,
  DISCARDED,
  type Launch,
  type SharedProgram,
  type SharedStep,
  startOf,
  ZEROS,
} from '@omnifft/simd/internal';
import type { KernelLibrary } from './kernels.js';
import { DISCARDED_AT, type KernelFunction, memoryWith, SCRATCH_AT, type SharedMemory, ZEROS_AT } from './memory.js';

/** A launch, whose record is in memory, or a loop. They are one type so that `execute` sees a single kind of object. */
interface PlacedStep {
  readonly run: KernelFunction | undefined;
  /** The address of the launch's record, or the count of the loop. */
  readonly argument: number;
  readonly steps: readonly PlacedStep[];
  /** In pairs: a word of memory, and what each iteration of the loop adds to it. */
  readonly moves: readonly number[];
}

const NOTHING: never[] = [];

/** A plan that runs on shared kernels. All its operands are copied, and it holds no memory that must be freed. */
export class SharedKernelProgram {
  private readonly ports: readonly Port[];
  private readonly copiers: readonly ReturnType<typeof regionCopier>[];
  private readonly inputCount: number;
  private readonly ArrayType: HostArrayType;
  private readonly twiddles: ConstantBlock[] = [];
  private readonly tables: Table[] = [];
  private recordBytes = 0;
  private cacheBytes = 0;
  /** The memory's epoch in which the fields below were set. */
  private epoch?: SharedMemory['epoch'];
  private steps: readonly PlacedStep[] = NOTHING;
  private staging: readonly HostArray[] = NOTHING;

  /** Gets the kernels and the memory now, so that a run cannot fail. */
  constructor(
    { inputs, outputs, arithmetic }: PlanIR,
    private readonly schedule: SharedProgram,
    private readonly library: KernelLibrary,
    private readonly willRepeat: boolean,
  ) {
    this.ports = inputs.concat(outputs);
    this.copiers = this.ports.map(regionCopier);
    this.inputCount = inputs.length;
    this.ArrayType = hostArrayType(arithmetic);
    const modules: WebAssembly.Module[] = [];
    this.survey(schedule.setup, modules);
    this.survey(schedule.steps, modules);
    let bytes = this.recordBytes + LINE_BYTES;
    for (const block of this.twiddles) bytes += block.bytes + LINE_BYTES;
    for (const table of this.tables) bytes += scalarsIn(table) * this.ArrayType.BYTES_PER_ELEMENT + LINE_BYTES;
    for (const size of schedule.kept.values()) bytes += size + LINE_BYTES;
    this.cacheBytes = bytes;
    const memory = memoryWith(Math.max(SCRATCH_AT + schedule.scratchBytes, bytes));
    for (const module of modules) memory.functionOf(module);
  }

  run(operands: readonly HostArray[]): void {
    const memory = memoryWith(0);
    if (this.epoch !== memory.epoch) this.place(memory);
    const { staging, inputCount, copiers } = this;
    for (let port = 0; port < inputCount; port++) copiers[port](operands[port], staging[port]);
    execute(this.steps, memory.words);
    for (let port = inputCount; port < staging.length; port++) copiers[port](staging[port], operands[port]);
  }

  /** Finds what the steps need of the cache, and compiles their kernels. */
  private survey(steps: readonly SharedStep[], modules: WebAssembly.Module[]): void {
    for (let at = 0; at < steps.length; at++) {
      const step = steps[at];
      if ('steps' in step) {
        this.survey(step.steps, modules);
        continue;
      }
      modules.push(this.library.moduleFor(step));
      this.recordBytes += 4 * step.record.length;
      for (let cursor = 0; cursor < step.bases.length; cursor++) {
        const base = step.bases[cursor];
        const list: Base[] | undefined = 'bytes' in base ? this.twiddles : 'values' in base ? this.tables : undefined;
        if (list && !list.includes(base)) list.push(base);
      }
    }
  }

  /** Puts the twiddles, the tables and the records in the memory's cache, and runs the setup. */
  private place(memory: SharedMemory): void {
    const { schedule, ArrayType } = this;
    const { buffer, words } = memory;
    memory.makeRoom(this.cacheBytes);
    const addresses = new Map<Base, number>().set(ZEROS, ZEROS_AT).set(DISCARDED, DISCARDED_AT);
    for (const block of this.twiddles) {
      let address = memory.epoch.get(block);
      if (address === undefined) {
        address = memory.take(block.bytes);
        block.fill(buffer, address);
        memory.epoch.set(block, address);
      }
      addresses.set(block, address);
    }

    const ownStart = memory.top;
    for (const table of this.tables) {
      const address = memory.take(scalarsIn(table) * ArrayType.BYTES_PER_ELEMENT);
      const values = new ArrayType(buffer, address, scalarsIn(table));
      if (table.writeTo && values instanceof Float64Array) table.writeTo(values);
      else values.set(table.values());
      addresses.set(table, address);
    }
    schedule.kept.forEach((bytes, kept) => void addresses.set(kept, memory.take(bytes)));
    const inScratch = (offset: number, scratch: LogicalBuffer): void =>
      void addresses.set(scratch, SCRATCH_AT + offset);
    schedule.offsets.forEach(inScratch);

    let word = memory.take(this.recordBytes) / 4;
    /** The launches so far that some loop moves, each with the first word of its record. */
    const moving: [Launch, number][] = [];
    const placed = (step: SharedStep): PlacedStep => {
      if ('steps' in step) {
        step.locals?.forEach(inScratch);
        const before = moving.length;
        const steps = step.steps.map(placed);
        const moves: number[] = [];
        for (const [launch, first] of moving.slice(before)) {
          for (const { loop, field, bytes } of launch.moves) if (loop === step.loop) moves.push(first + field, bytes);
        }
        return { run: undefined, argument: step.count, steps, moves };
      }
      const { record, bases } = step;
      const first = word;
      for (let field = 0; field < record.length; field++) words[word++] = record[field];
      for (let at = 0; at < bases.length; at++) words[first + startOf(at + 1)] += addresses.get(bases[at]) as number;
      if (step.moves.length > 0) moving.push([step, first]);
      return {
        run: memory.functionOf(this.library.moduleFor(step)),
        argument: 4 * first,
        steps: NOTHING,
        moves: NOTHING,
      };
    };
    execute(schedule.setup.map(placed), words);
    this.steps = schedule.steps.map(placed);
    this.staging = this.ports.map(
      (port) => new ArrayType(buffer, addresses.get(port.buffer) as number, scalarsIn(port.buffer)),
    );

    // If this plan runs once, the next writes over this one's tables, in pages that are mapped and cached already.
    if (this.willRepeat) this.epoch = memory.epoch;
    else memory.top = ownStart;
  }
}

function execute(steps: readonly PlacedStep[], words: Int32Array): void {
  for (let at = 0; at < steps.length; at++) {
    const { run, argument, steps: inner, moves } = steps[at];
    if (run) {
      run(argument);
      continue;
    }
    for (let left = argument; left > 0; left--) {
      execute(inner, words);
      // The last move takes the records back to where they started.
      const times = left > 1 ? 1 : 1 - argument;
      for (let move = 0; move < moves.length; move += 2) words[moves[move]] += times * moves[move + 1];
    }
  }
}
