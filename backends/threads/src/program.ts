import type { Progress } from '@omnifft/core';
import {
  type DeviceArray,
  finishInSlices,
  type HostArray,
  hostArrayType,
  type PlanIR,
  type Program,
  type Signal,
  scalarsIn,
  sliceCopiers,
} from '@omnifft/core/backend';
import { divideAmongThreads, type ParallelProgram, type VectorProgram } from '@omnifft/simd';
import { type Linked, linkAsync, WasmArray } from '@omnifft/wasm/internal';
import { platform } from '#platform';
import { SharedArray } from './array.js';
import { type Layout, layOut } from './layout.js';
import { type Allocation, allocate, release } from './memory.js';
import { printModule } from './module.js';
import { enqueue, isQueueEmpty } from './queue.js';
import { queuedPhases, runOnWorkers, type TeamJob } from './team.js';
import type { Entry } from './worker/protocol.js';

/**
 * Work is counted in instructions. The calling thread does less than this in about the time that workers take to wake
 * and to answer.
 */
const LEAST_WORK_FOR_WORKERS = 2 ** 22;
const LEAST_WORK_PER_WORKER = 2 ** 19;
/** Host input up to this size is copied before `run` returns. Copying more at once would hold up the event loop. */
const EAGER_BYTES = 2 ** 24;

type Operand = HostArray | DeviceArray;

/** How one run's operands reach the kernels. */
interface Binding {
  readonly addresses: readonly number[];
  readonly copiesIn: readonly (() => void)[];
  readonly copiesOut: readonly (() => void)[];
}

interface ProgramParts {
  readonly parallel: ParallelProgram;
  readonly workers: number;
  readonly layout: Layout;
  readonly allocation: Allocation;
  readonly linked: Linked;
}

/** Frees the memory of a program that was dropped without `dispose`. */
const abandoned = new FinalizationRegistry<Allocation>(release);

/** A compiled plan, which runs on the pool's workers, or on the calling thread if its work is small. */
export class ThreadsProgram implements Program {
  private readonly description: string;
  private readonly allocation: Allocation;
  private readonly job: TeamJob;
  /** The module's function for the calling thread. It is present only if the work is too small for workers. */
  private readonly entry?: Entry;
  private readonly inputCount: number;
  private readonly readsEagerly: boolean;
  private readonly runsInPlace: boolean;
  private readonly staging: readonly WasmArray[];
  private readonly copiers: readonly ReturnType<typeof sliceCopiers>[];
  private readonly residents: readonly SharedArray[];

  static async build(
    plan: PlanIR,
    schedule: VectorProgram,
    mostThreads: number,
    memoryLimit: number,
    signal?: Signal,
  ): Promise<ThreadsProgram> {
    const ArrayType = hostArrayType(plan.arithmetic);
    const portBytes = [...plan.inputs, ...plan.outputs].map(
      ({ buffer }) => scalarsIn(buffer) * ArrayType.BYTES_PER_ELEMENT,
    );
    const parallel = divideAmongThreads(schedule, portBytes.length, mostThreads);
    const workers = workersFor(parallel, mostThreads);
    const layout = layOut(portBytes, schedule.constants, parallel, Math.max(1, workers));
    const allocation = allocate(layout, workers > 0, memoryLimit);
    try {
      const { arena, start } = allocation.block;
      const linked = await linkAsync(printModule(parallel, layout, ArrayType), arena.memory);
      for (const [constants, offset] of layout.constantsAt) {
        if (workers === 0) constants.fill(arena.memory.buffer, start + offset);
        else await finishInSlices(constants.filling(arena.memory.buffer, start + offset), signal);
      }
      return new ThreadsProgram(plan, schedule, { parallel, workers, layout, allocation, linked });
    } catch (error) {
      release(allocation);
      throw error;
    }
  }

  private constructor(
    plan: PlanIR,
    schedule: VectorProgram,
    { parallel, workers, layout, allocation, linked }: ProgramParts,
  ) {
    const ports = [...plan.inputs, ...plan.outputs];
    const ArrayType = hostArrayType(plan.arithmetic);
    const { block, scratchAt } = allocation;
    const { arena, start } = block;
    this.allocation = allocation;
    this.job = {
      planId: allocation.planId,
      plan: { module: linked.module, memory: arena.memory, phases: queuedPhases(parallel) },
      privateAts: layout.threadAt.map((offset) => scratchAt + offset),
    };
    if (workers === 0) this.entry = linked.entry;

    const arrays = (base: number, offsets: readonly number[]): WasmArray[] =>
      offsets.map((offset, port) => new WasmArray(arena, base + offset, scalarsIn(ports[port].buffer), ArrayType));
    this.staging = arrays(scratchAt, layout.stagingAt);
    this.residents = arrays(start, layout.residentAt).map((array) => new SharedArray(array));
    this.copiers = ports.map(sliceCopiers);
    this.inputCount = plan.inputs.length;
    this.readsEagerly = this.staging[0].view.byteLength * this.inputCount <= EAGER_BYTES;
    this.runsInPlace = schedule.runsInPlace;
    this.description = `${schedule.description}\n${describeDivision(parallel, workers)}`;
    abandoned.register(this, allocation, this);
  }

  run(operands: readonly Operand[], signal?: Signal): void | Promise<void> {
    return this.runAsync(operands, signal);
  }

  runAsync(
    operands: readonly Operand[],
    signal?: Signal,
    onProgress?: (progress: Progress) => void,
    inputStays = false,
  ): void | Promise<void> {
    const { entry } = this;
    const isEager = this.readsEagerly && !inputStays;
    const residents = operands.filter((operand) => operand instanceof SharedArray);
    if (entry && residents.every(({ pendingTasks }) => pendingTasks === 0))
      return this.runOnCallingThread(entry, operands);
    // A run that must wait copies its host inputs now, since the caller may change them once `run` has returned.
    const queuedOperands = isQueueEmpty() || !isEager ? operands : this.withInputsCopied(operands);
    return enqueue(
      () =>
        entry
          ? this.runOnCallingThread(entry, queuedOperands)
          : this.runOnPool(queuedOperands, isEager, signal, onProgress),
      residents,
      signal,
    );
  }

  private withInputsCopied(operands: readonly Operand[]): Operand[] {
    return operands.map((operand, port) =>
      port < this.inputCount && ArrayBuffer.isView(operand)
        ? operand.slice(0, this.staging[port].view.length)
        : operand,
    );
  }

  private runOnCallingThread(entry: Entry, operands: readonly Operand[]): void {
    const { addresses, copiesIn, copiesOut } = this.bind(operands);
    const { plan, privateAts } = this.job;
    for (const copy of copiesIn) copy();
    for (const { routine, first, count } of plan.phases)
      entry(routine, first, first + count, privateAts[0], ...addresses);
    for (const copy of copiesOut) copy();
  }

  private async runOnPool(
    operands: readonly Operand[],
    isEager: boolean,
    signal?: Signal,
    onProgress?: (progress: Progress) => void,
  ): Promise<void> {
    const { addresses, copiesIn, copiesOut } = this.bind(operands);
    if (isEager) for (const copy of copiesIn) copy();
    else await withPauses(copiesIn, signal);
    signal?.throwIfAborted();
    // Progress is counted in items, and one more unit for delivering the result.
    const total = this.job.plan.phases.reduce((items, { count }) => items + count, 1);
    const report = onProgress && ((done: number) => onProgress({ task: 'run', done, total }));
    await runOnWorkers(this.job, addresses, signal, report);
    await withPauses(copiesOut, signal);
    report?.(total);
  }

  /**
   * Operands outside this program's arena are copied through the staging arrays. So is an input that the run would
   * overwrite before it has been read.
   */
  private bind(operands: readonly Operand[]): Binding {
    const { block, scratchAt } = this.allocation;
    const [copiesIn, copiesOut]: (() => void)[][] = [[], []];
    const addresses = operands.map((operand, port) => {
      const isInput = port < this.inputCount;
      const isOverwritten = isInput && !this.runsInPlace && operands.includes(operand, this.inputCount);
      const isResident = operand instanceof SharedArray;
      if (isResident && operand.array.arena === block.arena && !isOverwritten) return operand.array.address;
      const outside = isResident ? operand.view : (operand as HostArray);
      const { view, address } = this.staging[port];
      for (const copy of this.copiers[port]) {
        if (isInput) copiesIn.push(() => copy(outside, view));
        else copiesOut.push(() => copy(view, outside));
      }
      return address;
    });
    return { addresses: [scratchAt, block.start, ...addresses], copiesIn, copiesOut };
  }

  resident(port: number): DeviceArray {
    // The caller may keep a view after dropping the plan, so from now on only `dispose` may free the memory.
    abandoned.unregister(this);
    if (!this.allocation.block.isFresh) this.residents[port].view.fill(0);
    return this.residents[port];
  }

  describe(): string {
    return this.description;
  }

  dispose(): void {
    abandoned.unregister(this);
    release(this.allocation);
  }
}

/** How many workers the program can keep busy, or 0 if the calling thread should do the work. */
function workersFor({ work, phases }: ParallelProgram, mostThreads: number): number {
  if (work < LEAST_WORK_FOR_WORKERS) return 0;
  const widest = phases.reduce((most, { count }) => Math.max(most, count), 1);
  return Math.min(mostThreads, widest, Math.ceil(work / LEAST_WORK_PER_WORKER));
}

function describeDivision({ phases }: ParallelProgram, workers: number): string {
  if (workers === 0) return 'threads: the calling thread, since the work is too small to share';
  const counts = phases.slice(0, 12).map(({ count }) => count);
  const items = `${counts.join(', ')}${phases.length > counts.length ? ` and ${phases.length - counts.length} more phases` : ''}`;
  return `threads: ${workers} ${workers === 1 ? 'worker' : 'workers'}; items in each phase: ${items}`;
}

/** Runs the copies one by one, and lets the event loop run between them. */
async function withPauses(copies: readonly (() => void)[], signal?: Signal): Promise<void> {
  for (const [at, copy] of copies.entries()) {
    if (at > 0) await platform.pause();
    signal?.throwIfAborted();
    copy();
  }
}
