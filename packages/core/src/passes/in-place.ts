import { coalesced, strideOf } from '../ir/affine.js';
import type { Access, LogicalBuffer, PlanIR, Stage, Tile } from '../ir/nodes.js';
import { loadsIn, rewriteStage, storesIn } from '../ir/traverse.js';

/**
 * Where each iteration of a tile writes the very positions that it read from a temporary, makes the two buffers one.
 * That saves the temporary, and the tile's writes find their cache lines already loaded.
 */
export function runTilesInPlace(plan: PlanIR): PlanIR {
  let { stages, temporaries } = plan;
  for (let position = stages.length - 1; position > 0; position--) {
    const tile = stages[position];
    const pair = tile.kind === 'tile' && sharedFootprint(tile);
    if (!pair || !temporaries.includes(pair.from)) continue;
    const { from, to } = pair;
    const touches = (stage: Stage, buffer: LogicalBuffer): boolean =>
      [...loadsIn(stage), ...storesIn(stage)].some((access) => access.buffer === buffer);
    if (stages.some((stage, at) => (at < position && touches(stage, to)) || (at > position && touches(stage, from))))
      continue;

    const access = (old: Access): Access => (old.buffer === from ? { ...old, buffer: to } : old);
    stages = stages.map((stage) => rewriteStage(stage, { access }));
    temporaries = temporaries.filter((buffer) => buffer !== from);
  }
  return { ...plan, stages, temporaries };
}

function sharedFootprint(tile: Tile): { from: LogicalBuffer; to: LogicalBuffer } | undefined {
  const outside = (accesses: Access[]): Access[] => accesses.filter(({ buffer }) => !tile.locals.includes(buffer));
  const [loads, stores] = [outside(loadsIn(tile)), outside(storesIn(tile))];
  // Only the first stage may read the source: rules finish with it before they write.
  if (loads.length !== 1 || stores.length !== 1 || !loadsIn(tile.stages[0]).includes(loads[0])) return undefined;
  if ([...loads, ...stores].some(({ guards, gather }) => gather || guards.length > 0)) return undefined;

  const footprint = ({ buffer, index }: Access): string => {
    const line = coalesced(index.terms.filter(({ loop }) => !tile.loops.includes(loop)));
    const steps = tile.loops.map((loop) => strideOf(index, loop));
    return [
      buffer.length,
      buffer.components,
      index.offset,
      steps,
      line.map(({ loop, stride }) => [loop.extent, stride]),
    ].join(';');
  };
  return footprint(loads[0]) === footprint(stores[0]) ? { from: loads[0].buffer, to: stores[0].buffer } : undefined;
}
