// Long runs in slices. Only asynchronous planning imports this file, so synchronous bundles do without it.

import { FFTError } from '@omnifft/core';
import { type DeviceArray, type HostArray, hostArrayType, type PlanIR } from '@omnifft/core/backend';
import type { BoundRun, Coroutine, ShortProgram, SliceableProgram, SlicingCompiler } from '@omnifft/core/internal';
import { divideAmongThreads, type ParallelProgram } from '@omnifft/simd';
import { scheduleInSteps } from '@omnifft/simd/internal';
import { type Block, Heap } from './arena.js';
import { WasmArray } from './array.js';
import { featuresOf } from './device.js';
import { type Features, machineFor } from './features.js';
import { type Entry, link } from './link.js';
import type { Addressing } from './module.js';
import { WasmProgram } from './program.js';
import { FIRST_ADDRESS, printRoutines } from './routines.js';

/** A run that visits fewer points than this takes some milliseconds. A point of a prime field counts as several. */
const LEAST_POINTS = 2 ** 22;
const MODULAR_WEIGHT = 4;
/** The instructions to aim for in one call of the module, which take under a millisecond once they are optimised. */
const CALL_WORK = 2 ** 19;
/** A tile is divided only past this many instructions, since it then loses its prefetching. */
const MOST_ITEM_WORK = 2 ** 23;

/**
 * Programs that run in slices have arenas of their own. A short program can then run between two slices, because its
 * scratch is elsewhere.
 */
const heap = /* @__PURE__ */ new Heap({ shared: false });

/**
 * Builds a long plan's ordinary program and, unless a run of that is short, a second module that does the same work a
 * few items at a time.
 */
export const compileSliceable: SlicingCompiler = (device, plan, { memoryLimit }, points) => {
  const features = featuresOf(device);
  const weight = plan.arithmetic.kind === 'modular' ? MODULAR_WEIGHT : 1;
  return features && build(plan, features, memoryLimit, points * weight < LEAST_POINTS);
};

function* build(
  plan: PlanIR,
  features: Features,
  memoryLimit: number,
  isShort: boolean,
): Coroutine<SliceableProgram | ShortProgram> {
  const ports = plan.inputs.length + plan.outputs.length;
  const schedule = yield* scheduleInSteps(plan, machineFor(features, plan.arithmetic));
  const [program, addressing] = yield* WasmProgram.build(plan, schedule, memoryLimit, true, isShort ? undefined : heap);
  if (isShort) return { program, isShort };
  try {
    yield;
    const divided = divideAmongThreads(schedule, ports, 1, MOST_ITEM_WORK);
    yield;
    const shifted: Addressing = (base) => {
      const { parameter, offset } = addressing(base);
      return { parameter: parameter === undefined ? undefined : FIRST_ADDRESS + parameter, offset };
    };
    const ArrayType = hostArrayType(plan.arithmetic);
    const bytes = printRoutines(divided, ArrayType, FIRST_ADDRESS + ports + 1, () => shifted, false);
    const { entry } = yield* link(bytes, program.block.arena.memory, true);
    return new SliceableWasmProgram(program, entry, divided, plan.inputs.length, schedule.runsInPlace);
  } catch (error) {
    program.dispose();
    throw error;
  }
}

/** It keeps no part of the schedule, whose blocks of constants would keep a copy of every table alive. */
class SliceableWasmProgram implements SliceableProgram {
  private readonly phases: ParallelProgram['phases'];
  /** For each routine, the instructions in an item. */
  private readonly itemWork: readonly number[];

  constructor(
    readonly program: WasmProgram,
    private readonly entry: Entry,
    { phases, routines }: ParallelProgram,
    private readonly inputCount: number,
    private readonly runsInPlace: boolean,
  ) {
    this.phases = phases;
    this.itemWork = routines.map(({ itemWork }) => Math.max(1, itemWork));
  }

  bind(operands: readonly (HostArray | DeviceArray)[]): BoundRun {
    const { inputCount } = this;
    const { block, staging } = this.program;
    // Core has checked this, but a getter on an operand may have disposed of the plan since.
    if (!block.arena.blocks.includes(block))
      throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
    const arrays = operands.map((operand, port) => {
      const isOverwritten = port < inputCount && !this.runsInPlace && operands.includes(operand, inputCount);
      return operand instanceof WasmArray && operand.arena === block.arena && !isOverwritten ? operand : staging[port];
    });
    // If the plan of a resident operand is disposed of during the run, its memory must not yet go to another plan.
    const held = [block, ...operands.flatMap((operand) => (operand instanceof WasmArray ? blockOf(operand) : []))];
    for (const each of held) each.holds++;
    return {
      staging: arrays.map((array, port) => (array === staging[port] ? array.view : undefined)),
      compute: () => this.compute([...arrays.map(({ address }) => address), block.start | 0]),
      release() {
        for (const each of held) each.arena.heap.release(each);
      },
    };
  }

  private *compute(addresses: readonly number[]): Iterable<number> {
    const { phases, itemWork } = this;
    const total = phases.reduce((sum, { routine, count }) => sum + count * itemWork[routine], 0);
    let done = 0;
    for (const { routine, first, count } of phases) {
      const itemsEach = Math.ceil(CALL_WORK / itemWork[routine]);
      for (let item = first; item < first + count; item += itemsEach) {
        const end = Math.min(first + count, item + itemsEach);
        this.entry(routine, item, end, ...addresses);
        done += (end - item) * itemWork[routine];
        yield done / total;
      }
    }
  }
}

function blockOf({ arena, address }: WasmArray): Block[] {
  return arena.blocks.filter(({ start, end }) => start <= address >>> 0 && address >>> 0 < end);
}
