import type { Butterfly, LogicalBuffer, PlanIR, Stage, Tile } from '@omnifft/core/backend';
import { keepOutputsFinal, runTilesInPlace, widenTile } from '@omnifft/core/ir';
import type { Limits } from '../limits.js';
import { fitTile, scheduleTile } from './dispatch.js';
import type { Dispatch } from './steps.js';
import { withVersionedLocals } from './versions.js';

export interface Schedule {
  /** Each of its stages is one dispatch. */
  readonly plan: PlanIR;
  readonly dispatches: readonly Dispatch[];
}

export interface Style {
  /** Its DFT is one `product` step, and not part of its codelet. */
  isProduct?(butterfly: Butterfly): boolean;
  /** An output has too little range for work in progress. */
  readonly narrowOutputs?: boolean;
}

export function schedule(
  original: PlanIR,
  limits: Limits,
  { isProduct = () => false, narrowOutputs }: Style = {},
): Schedule {
  const inPlace = narrowOutputs ? keepOutputsFinal(runTilesInPlace(original)) : runTilesInPlace(original);
  const temporaries = [...inPlace.temporaries];
  const stages = inPlace.stages.flatMap((stage) => tilesFor(stage, limits, temporaries));
  const dispatches = stages.map((tile) => scheduleTile(tile, original.arithmetic, limits, isProduct));
  return { plan: { ...inPlace, temporaries, stages }, dispatches };
}

/** A leaf is a tile with one thread to each line. A tile too large for a workgroup is opened into main memory. */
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
