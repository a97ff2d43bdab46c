import type { LogicalBuffer, Loop, PlanIR, Stage, Tile } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import {
  type Coroutine,
  finishSync,
  floorPowerOfTwo,
  forwardRoots,
  peelEnds,
  splitRoots,
} from '@omnifft/core/internal';
import {
  assignStorage,
  columnWidening,
  inlineSingleTiles,
  iterationsOf,
  leavesOf,
  runTilesInPlace,
  widenTile,
} from '@omnifft/core/ir';
import { floatArithmetic, modularArithmetic } from './arithmetic.js';
import { describeSchedule } from './describe.js';
import { buildKernel, type KernelContext } from './kernel.js';
import { type Layout, scalarsFor } from './layout.js';
import { prefetchesFor } from './prefetch.js';
import type { Kernel, Machine, Statement, VectorProgram } from './program.js';
import { chooseLayouts, type VectorStage, vectorise } from './vectorise.js';

/** Twiddle tables past this many entries would crowd the data out of cache. */
export const LONGEST_ROOT_TABLE = 2 ** 14;
/** A tile of columns should fit the L2 cache twice over, yet have rows long enough for the prefetcher to follow. */
const TILE_BYTES = 2 ** 18;
const NARROWEST_TILE_BYTES = 512;
const WIDEST_TILE_BYTES = 2048;
/**
 * Padding after each line of a tile. Without it, lines whose length is a power of two would all start in one cache set.
 */
const LINE_GAP_BYTES = 64;
/**
 * Rows up to this length may be transformed several at a time. Longer rows fill the lanes well enough by themselves.
 */
const LONGEST_SHARED_ROW = 512;

/**
 * Turns a plan into a program of vector instructions for a machine, choosing the width of tiles, the loops that fill
 * the lanes, the layouts of temporaries and the storage. A CPU backend calls this once for each plan, and prints the
 * result as code.
 */
export function scheduleForVectors(plan: PlanIR, machine: Machine): VectorProgram {
  return finishSync(scheduleInSteps(plan, machine));
}

/** `scheduleForVectors` as a coroutine, which yields after each leaf. A cold engine takes milliseconds over one. */
export function scheduleInSteps(plan: PlanIR, machine: Machine): Coroutine<VectorProgram> {
  const { arithmetic } = plan;
  const lowering: KernelContext['lowering'] = (body) =>
    arithmetic.kind === 'modular'
      ? modularArithmetic(arithmetic.modulus, body)
      : floatArithmetic(machine, scalarBytes(arithmetic), body);
  return scheduleWith(plan, machine, lowering, describeSchedule);
}

/** `scheduleInSteps` with less code for a bundle: it takes only plans in floating point, and gives no description. */
export function scheduleFloatsInSteps(plan: PlanIR, machine: Machine): Coroutine<VectorProgram> {
  return scheduleWith(plan, machine, (body) => floatArithmetic(machine, scalarBytes(plan.arithmetic), body));
}

function* scheduleWith(
  original: PlanIR,
  machine: Machine,
  lowering: KernelContext['lowering'],
  describe?: typeof describeSchedule,
): Coroutine<VectorProgram> {
  const inPlace = runTilesInPlace(inlineSingleTiles(peelEnds(original)));
  const vectorised = new Map<Stage, VectorStage>();
  const plan = inlineSingleTiles({
    ...inPlace,
    stages: yield* arrange(inPlace.stages, [], { plan: inPlace, machine, vectorised }),
  });
  const stages = leavesOf(plan.stages).map((leaf) => vectorised.get(leaf) as VectorStage);

  const layouts = chooseLayouts(stages, plan);
  const layoutOf = (buffer: LogicalBuffer): Layout => layouts.get(buffer) ?? 'interleaved';
  const { slotOf, scratch, runsInPlace } = assignStorage(plan, (buffer) =>
    scalarsFor(buffer, layoutOf(buffer), machine.lanes),
  );
  const context: KernelContext = { arithmetic: plan.arithmetic, lowering, layouts, constants: new Map() };
  const kernels: Kernel[] = [];

  function* stepsOf(list: readonly Stage[], repeats: readonly Loop[]): Coroutine<Statement[]> {
    const steps: Statement[] = [];
    for (const stage of list) {
      if (stage.kind === 'tile') steps.push(...(yield* stepsOfTile(stage, [...repeats, ...stage.loops])));
      else {
        const { kernel, cursors } = buildKernel(vectorised.get(stage) as VectorStage, repeats, context);
        kernels.push(kernel);
        steps.push({ kernel, arguments: cursors.arguments(repeats, slotOf) });
        yield;
      }
    }
    return steps;
  }

  function* stepsOfTile(tile: Tile, inside: readonly Loop[]): Coroutine<Statement[]> {
    const prefetches = prefetchesFor(tile, inside, { scalarBytes: scalarBytes(plan.arithmetic), slotOf, layoutOf });
    kernels.push(...prefetches.map(({ kernel }) => kernel));
    const inner = [...prefetches, ...(yield* stepsOf(tile.stages, inside))];
    const locals = tile.locals.flatMap((local) => {
      const slot = slotOf.get(local);
      const bytes = scalarsFor(local, layoutOf(local), machine.lanes) * scalarBytes(plan.arithmetic);
      return slot === undefined ? [] : [{ slot, bytes }];
    });
    return tile.loops.reduceRight((steps, repeat): Statement[] => [{ repeat, steps, locals }], inner);
  }

  const steps = yield* stepsOf(plan.stages, []);
  const scratchBytes = scratch.map((scalars) => scalars * scalarBytes(plan.arithmetic));
  const constants = [...context.constants.values()];
  const program = { steps, kernels, constants, scratchBytes, runsInPlace };
  return { ...program, description: describe?.(program, plan.stages, { vectorised, layoutOf, slotOf }) ?? '' };
}

interface Arrangement {
  readonly plan: PlanIR;
  readonly machine: Machine;
  /** Receives the lanes of each leaf. */
  readonly vectorised: Map<Stage, VectorStage>;
}

/** Widens the tiles and vectorises the leaves. */
function* arrange(stages: readonly Stage[], repeats: readonly Loop[], arrangement: Arrangement): Coroutine<Stage[]> {
  const { plan, machine, vectorised } = arrangement;
  const costOf = (arranged: readonly Stage[]): number =>
    arranged.reduce(
      (total, stage) =>
        total +
        (stage.kind === 'tile'
          ? iterationsOf(stage.loops) * costOf(stage.stages)
          : (vectorised.get(stage) as VectorStage).cost),
      0,
    );

  const arranged: Stage[] = [];
  for (const stage of stages) {
    if (stage.kind === 'tile') {
      const options: Tile[][] = [];
      for (const tiles of wideningsOf(stage, arrangement)) {
        const option: Tile[] = [];
        for (const tile of tiles) {
          option.push({ ...tile, stages: yield* arrange(tile.stages, [...repeats, ...tile.loops], arrangement) });
        }
        options.push(option);
      }
      arranged.push(...options.reduce((a, b) => (costOf(a) <= costOf(b) ? a : b)));
    } else {
      const leaf = splitRoots(stage, repeats, LONGEST_ROOT_TABLE);
      // A prime field has no conjugates.
      for (const part of vectorise(plan.arithmetic.kind === 'modular' ? leaf : forwardRoots(leaf), plan, machine)) {
        vectorised.set(part.leaf, part);
        arranged.push(part.leaf);
      }
      yield;
    }
  }
  return arranged;
}

/** The alternative ways to run a tile, for the caller to compare by cost. Each is a list of tiles that replaces it. */
function wideningsOf(tile: Tile, { plan, machine }: Arrangement): Tile[][] {
  if (tile.stages.some(({ kind }) => kind === 'tile')) return [[tile]];
  const longest = Math.max(1, ...tile.locals.map(({ length }) => length));
  const rowBytes = Math.min(Math.max(floorPowerOfTwo(TILE_BYTES / longest), NARROWEST_TILE_BYTES), WIDEST_TILE_BYTES);
  const elementBytes = 2 * scalarBytes(plan.arithmetic);
  const columns = columnWidening(tile, rowBytes / elementBytes);
  if (columns) return [widenTile(tile, { ...columns, gap: LINE_GAP_BYTES / elementBytes })];
  const loop = tile.loops[tile.loops.length - 1];
  if (longest > LONGEST_SHARED_ROW) return [[tile]];
  const width = Math.min(loop.extent, machine.lanes * floorPowerOfTwo(Math.max(1, 256 / longest)));
  return [[tile], ...[false, true].map((interleaved) => widenTile(tile, { loop, width, interleaved }))];
}
