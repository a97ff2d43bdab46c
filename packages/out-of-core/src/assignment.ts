import type { PlanIR, Program, Signal } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import type { ChunkProblem, Plannable, PlanRequest } from '@omnifft/core/internal';
import {
  draftPlan,
  finishAsync,
  isTooLarge,
  pause,
  scalarsOf,
  shortfallOf,
  type Verifier,
} from '@omnifft/core/internal';
import type { ChunkDevice } from './chunk-device.js';
import type { PassPartition } from './partition.js';

/** What compiling a chunk's program takes from the request. */
export interface Compiling {
  /** Compiles a long plan in slices. */
  readonly compile: NonNullable<PlanRequest['compile']>;
  readonly signal?: Signal;
  /** Checks the program of each pass on each device. */
  readonly verifier?: Verifier;
}

/** One device's share of one pass: `depth` copies of one program, each of which can have a chunk in flight. */
export class Assignment {
  readonly problem: Plannable;
  readonly factors: ChunkProblem['factors'];
  /** The bytes that one copy holds on the device. Until `measureBytes` has run, this is only a lower bound. */
  bytes: number;
  /** The most that the device says it can hold. */
  deviceLimit = Infinity;
  private ir?: PlanIR;

  constructor(
    readonly chunkDevice: ChunkDevice,
    readonly partition: PassPartition,
    readonly depth: number,
  ) {
    const { arithmetic } = chunkDevice;
    const { emit, factors } = partition.pass.problemFor(partition);
    const inputs = factors ? [...partition.inputs, factors.layout] : partition.inputs;
    this.problem = { arithmetic, summary: partition.pass.purpose, inputs, outputs: [partition.output], emit };
    this.factors = factors;
    const storedBytes = arithmetic.kind === 'f16' ? 2 : scalarBytes(arithmetic);
    const sizes = [...inputs, partition.output].map((layout) => scalarsOf(layout) * storedBytes);
    const isAdmitted = sizes.every((size) => size <= chunkDevice.backend.capabilities.maxArrayBytes);
    this.bytes = isAdmitted ? sizes.reduce((total, size) => total + size) : Infinity;
  }

  /**
   * Finds `bytes` by compiling with a limit of one byte. The backend refuses before it allocates anything, and its
   * error says how much it needs.
   */
  async measureBytes(request: Compiling): Promise<void> {
    const { memoryLimit } = this.chunkDevice.settings;
    // If the error gives no figure, growing limits are tried instead, none of them above the caller's own limit.
    const guesses = memoryLimit === Infinity ? [Infinity] : [2, 3, 4, 6, 8, 16].map((times) => times * this.bytes);
    for (const limit of [1, ...guesses.filter((guess) => guess <= memoryLimit)]) {
      try {
        (await this.compile(limit, request)).dispose();
        if (limit < Infinity) this.bytes = Math.max(this.bytes, limit);
        return;
      } catch (error) {
        if (!isTooLarge(error)) throw error;
        const shortfall = shortfallOf(error);
        if (!shortfall) continue;
        [this.bytes, this.deviceLimit] = [Math.max(this.bytes, shortfall.bytes), shortfall.deviceLimit];
        return;
      }
    }
    this.bytes = Infinity;
  }

  async compileAll(request: Compiling): Promise<Program[]> {
    const { verifier } = request;
    const programs: Program[] = [];
    const limit = this.chunkDevice.settings.memoryLimit === Infinity ? Infinity : this.bytes;
    try {
      while (programs.length < this.depth) {
        const program = await this.compile(limit, request);
        // The copies are compiled from one IR, so checking the first checks them all.
        if (verifier && programs.length === 0) {
          await finishAsync(verifier.verify(program, this.problem, this.chunkDevice.backend));
        }
        programs.push(program);
      }
    } catch (error) {
      for (const program of programs) program.dispose();
      throw error;
    }
    // Keeping the IR would keep its tables, which would double the plan's memory.
    this.ir = undefined;
    return programs;
  }

  private async compile(memoryLimit: number, { compile, signal }: Compiling): Promise<Program> {
    // A plan in chunks compiles many times, and all of those together would hold the event loop for too long.
    await pause();
    signal?.throwIfAborted();
    const { device, settings, arithmetic } = this.chunkDevice;
    this.ir ??= draftPlan(this.problem, {
      target: device.target(arithmetic, settings),
      strategy: settings.strategy,
    }).ir;
    return finishAsync(compile(device, this.ir, { ...settings, memoryLimit }, signal));
  }
}

/**
 * The bytes that each device would hold for these assignments, or Infinity if that is more than the device can hold.
 */
export function bytesHeld(assignments: readonly Assignment[]): Map<ChunkDevice, number> {
  const held = new Map<ChunkDevice, number>();
  for (const { chunkDevice, bytes, depth } of assignments)
    held.set(chunkDevice, (held.get(chunkDevice) ?? 0) + depth * bytes);
  for (const { chunkDevice, deviceLimit } of assignments)
    if ((held.get(chunkDevice) ?? 0) > deviceLimit) held.set(chunkDevice, Infinity);
  return held;
}
