import type { LogicalBuffer, Loop, PlanIR, Stage, Tile } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import { floorPowerOfTwo, forwardRoots, peelEnds, splitRoots } from '@omnifft/core/internal';
import {
  assignStorage,
  columnWidening,
  inlineSingleTiles,
  iterationsOf,
  leavesOf,
  printLoop,
  runTilesInPlace,
  widenTile,
} from '@omnifft/core/ir';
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
export function scheduleForVectors(original: PlanIR, machine: Machine): VectorProgram {
  const inPlace = runTilesInPlace(inlineSingleTiles(peelEnds(original)));
  const vectorised = new Map<Stage, VectorStage>();
  const plan = inlineSingleTiles({
    ...inPlace,
    stages: arrange(inPlace.stages, [], { plan: inPlace, machine, vectorised }),
  });
  const stages = leavesOf(plan.stages).map((leaf) => vectorised.get(leaf) as VectorStage);

  const layouts = chooseLayouts(stages, plan);
  const layoutOf = (buffer: LogicalBuffer): Layout => layouts.get(buffer) ?? 'interleaved';
  const { slotOf, scratch, runsInPlace } = assignStorage(plan, (buffer) =>
    scalarsFor(buffer, layoutOf(buffer), machine.lanes),
  );
  const context: KernelContext = { arithmetic: plan.arithmetic, machine, layouts, constants: new Map() };
  const kernels: Kernel[] = [];

  const stepsOf = (stage: Stage, repeats: readonly Loop[]): Statement[] => {
    if (stage.kind === 'tile') {
      const inside = [...repeats, ...stage.loops];
      const prefetches = prefetchesFor(stage, inside, { scalarBytes: scalarBytes(plan.arithmetic), slotOf, layoutOf });
      kernels.push(...prefetches.map(({ kernel }) => kernel));
      const inner = [...prefetches, ...stage.stages.flatMap((nested) => stepsOf(nested, inside))];
      const locals = stage.locals.flatMap((local) => {
        const slot = slotOf.get(local);
        const bytes = scalarsFor(local, layoutOf(local), machine.lanes) * scalarBytes(plan.arithmetic);
        return slot === undefined ? [] : [{ slot, bytes }];
      });
      return stage.loops.reduceRight((steps, repeat): Statement[] => [{ repeat, steps, locals }], inner);
    }
    const { kernel, cursors } = buildKernel(vectorised.get(stage) as VectorStage, repeats, context);
    kernels.push(kernel);
    return [{ kernel, arguments: cursors.arguments(repeats, slotOf) }];
  };

  const linesOf = (stage: Stage): string[] => {
    if (stage.kind === 'tile') {
      return [
        `for ${stage.loops.map(printLoop).join(' ')}`,
        ...stage.stages.flatMap(linesOf).map((line) => `  ${line}`),
      ];
    }
    const scheduled = vectorised.get(stage) as VectorStage;
    const side = (isStore: boolean): string => {
      const buffers = new Set(
        scheduled.groups.filter((group) => group.isStore === isStore).map(({ access }) => access.buffer),
      );
      return [...buffers]
        .map((buffer) => `${buffer.name} (${layoutOf(buffer)}, slot ${slotOf.get(buffer)})`)
        .join(', ');
    };
    const loops = [
      ...scheduled.loops.map(printLoop),
      `${scheduled.lanes.count} lanes along ${printLoop(scheduled.lanes.loop)}`,
    ];
    const name = stage.kind === 'map' ? 'map' : `radix ${stage.point.extent}`;
    return [`${name}, ${loops.join(', ')}: ${side(false)} -> ${side(true)}`];
  };

  const steps = plan.stages.flatMap((stage) => stepsOf(stage, []));
  const scratchBytes = scratch.map((scalars) => scalars * scalarBytes(plan.arithmetic));
  const constants = [...context.constants.values()];
  const total = (sizes: number[]): number => sizes.reduce((sum, bytes) => sum + bytes, 0);
  const footprint = `bytes: ${total(constants.map(({ bytes }) => bytes))} of tables, ${total(scratchBytes)} of scratch`;
  const description = [...plan.stages.flatMap(linesOf), footprint].join('\n');
  return { steps, kernels, constants, scratchBytes, runsInPlace, description };
}

interface Arrangement {
  readonly plan: PlanIR;
  readonly machine: Machine;
  /** Receives the lanes of each leaf. */
  readonly vectorised: Map<Stage, VectorStage>;
}

/** Widens the tiles and vectorises the leaves. */
function arrange(stages: readonly Stage[], repeats: readonly Loop[], arrangement: Arrangement): Stage[] {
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

  return stages.flatMap((stage): Stage[] => {
    if (stage.kind === 'tile') {
      const options = wideningsOf(stage, arrangement).map((tiles) =>
        tiles.map((tile) => ({ ...tile, stages: arrange(tile.stages, [...repeats, ...tile.loops], arrangement) })),
      );
      return options.reduce((a, b) => (costOf(a) <= costOf(b) ? a : b));
    }
    const leaf = splitRoots(stage, repeats, LONGEST_ROOT_TABLE);
    // A prime field has no conjugates.
    const parts = vectorise(plan.arithmetic.kind === 'modular' ? leaf : forwardRoots(leaf), plan, machine);
    for (const part of parts) vectorised.set(part.leaf, part);
    return parts.map(({ leaf }) => leaf);
  });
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
