// Compiling for a caller who can wait. A request carries this as a value, so that synchronous bundles do without it.

import type { Device, Program, Settings } from '../contract/backend.js';
import { shortfallOf } from '../contract/memory-limit.js';
import { iterationsOf } from '../ir/affine.js';
import type { Computed } from '../ir/expressions.js';
import { leavesWithLoops } from '../ir/footprint.js';
import type { IndexTable, PlanIR, Table } from '../ir/nodes.js';
import { leavesOf, nodesIn } from '../ir/traverse.js';
import type { Signal } from '../support/aborts.js';
import { type Coroutine, wait } from '../support/coroutine.js';
import { finishInSlices } from '../support/slices.js';
import { compileOn } from './devices.js';
import { type ShortProgram, type SliceableProgram, SlicedProgram } from './sliced-program.js';

/** A plan that visits fewer points than this is run within some milliseconds on any backend. */
const LEAST_LONG_POINTS = 2 ** 19;
/** A cold engine takes a few milliseconds to compile each leaf, however short its loops are. */
const LEAST_LONG_LEAVES = 10;
/** Tables with fewer entries than this in all are computed within some milliseconds. */
const LEAST_LONG_ENTRIES = 2 ** 15;

/**
 * Builds a program in steps, given how many points the plan visits. Its runs can be interrupted too, unless they are too
 * short to need that. It gives nothing if the device is another backend's.
 */
export type SlicingCompiler = (
  device: Device,
  ir: PlanIR,
  settings: Settings,
  points: number,
) => Coroutine<SliceableProgram | ShortProgram> | undefined;

/** Compiles a plan. If the plan is long, the event loop gets turns meanwhile, and the signal is heeded. */
export function* compileInSlices(
  device: Device,
  ir: PlanIR,
  settings: Settings,
  signal?: Signal,
  compilers: readonly SlicingCompiler[] = [],
): Coroutine<Program> {
  const points = pointsVisitedBy(ir);
  const isLong = points >= LEAST_LONG_POINTS;
  if (!isLong && leavesOf(ir.stages).length < LEAST_LONG_LEAVES) return yield* compileOn(device, ir, settings, false);

  /** The steps of the first compiler that takes the device, if there is one. */
  function building(memoryLimit: number): ReturnType<SlicingCompiler> {
    for (const compiler of compilers) {
      const steps = compiler(device, ir, { ...settings, memoryLimit }, points);
      if (steps) return steps;
    }
    return undefined;
  }

  /**
   * Whether the device has room for the plan, which must be known before any table is allocated. Under a limit that
   * nothing can meet, `checkMemory` refuses the plan and says what it needs.
   */
  function* isKnownToFit(): Coroutine<boolean> {
    try {
      const compile = device.compileAsync ?? device.compile;
      const steps = building(1);
      if (steps) (yield* steps).program.dispose();
      else yield (async () => (await compile.call(device, ir, { ...settings, memoryLimit: 1 })).dispose())();
      return false;
    } catch (error) {
      const needs = shortfallOf(error);
      return needs !== undefined && needs.bytes <= Math.min(settings.memoryLimit, needs.deviceLimit);
    }
  }

  function* prepare(): Coroutine<Program | undefined> {
    const tables = tablesOf(ir);
    const entries = tables.reduce((total, { length }) => total + length, 0);
    if (entries >= LEAST_LONG_ENTRIES && (yield* isKnownToFit())) {
      for (const table of tables) yield* (table as Partial<Computed<unknown>>).computed?.() ?? [];
    }
    // The abort that ended the question above, if there was one, is thrown again here.
    yield;
    const steps = building(settings.memoryLimit);
    if (!steps) return undefined;
    const built = yield* steps;
    return built.isShort || !isLong ? built.program : new SlicedProgram(built, ir);
  }
  const sliced = yield* wait(finishInSlices(prepare(), signal));
  // This is not done in slices, where an abort that arrived during the compilation would lose the program.
  return sliced ?? (yield* compileOn(device, ir, settings, false, signal));
}

/** The points that all the stages read, which is roughly in proportion to the time of a run. */
function pointsVisitedBy({ stages }: PlanIR): number {
  return leavesWithLoops(stages).reduce(
    (total, [leaf, loops]) =>
      total + iterationsOf(loops) * (leaf.kind === 'map' ? leaf.writes.length : leaf.point.extent),
    0,
  );
}

function tablesOf({ stages }: PlanIR): (Table | IndexTable)[] {
  const tables = new Set<Table | IndexTable>();
  for (const node of leavesOf(stages).flatMap(nodesIn)) {
    if (node.op === 'table') tables.add(node.table);
    if (node.op === 'load' && node.access.gather) tables.add(node.access.gather.table);
  }
  return [...tables];
}
