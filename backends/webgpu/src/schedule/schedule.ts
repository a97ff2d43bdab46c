import type { Butterfly, LogicalBuffer, PlanIR, Stage, Tile } from '@omnifft/core/backend';
import { keepOutputsFinal, runTilesInPlace, widenTile } from '@omnifft/core/ir';
import type { Limits } from '../limits.js';
import { fitTile, scheduleTile } from './dispatch.js';
import type { Dispatch } from './instructions.js';
import { withVersionedLocals } from './versions.js';

export interface Schedule {
  /** The plan, rewritten so that each of its stages is one dispatch. */
  readonly plan: PlanIR;
  readonly dispatches: readonly Dispatch[];
}

export interface ScheduleOptions {
  /** Whether a butterfly's DFT is one `product` instruction, instead of being unrolled in its codelet. */
  isProduct?(butterfly: Butterfly): boolean;
  /** The outputs are halves, which have too little range to hold intermediate results. */
  readonly narrowOutputs?: boolean;
}

/** Turns a plan's stages into dispatches. */
export function schedule(
  original: PlanIR,
  limits: Limits,
  { isProduct = () => false, narrowOutputs }: ScheduleOptions = {},
): Schedule {
  const inPlace = narrowOutputs ? keepOutputsFinal(runTilesInPlace(original)) : runTilesInPlace(original);
  const temporaries = [...inPlace.temporaries];
  const stages = inPlace.stages.flatMap((stage) => tilesFor(stage, limits, temporaries));
  const dispatches = stages.map((tile) => scheduleTile(tile, original.arithmetic, limits, isProduct));
  return { plan: { ...inPlace, temporaries, stages }, dispatches };
}

/**
 * The tiles, one for each dispatch, that carry out a stage. A leaf becomes a tile with one thread for each line. A tile
 * too large for a workgroup is split into its stages, and its locals become temporaries in main memory.
 */
function tilesFor(stage: Stage, limits: Limits, temporaries: LogicalBuffer[]): Tile[] {
  if (stage.kind !== 'tile')
    return [{ kind: 'tile', loops: stage.loops, locals: [], stages: [{ ...stage, loops: [] }] }];
  const versioned = withVersionedLocals(stage);
  if (fitTile(versioned, limits)) return [versioned];
  const opened = stage.loops.reduceRight(
    (tile, loop) => widenTile(tile, { loop, width: loop.extent, interleaved: false })[0],
    stage,
  );
  temporaries.push(...opened.locals);
  return opened.stages.flatMap((inner) => tilesFor(inner, limits, temporaries));
}
