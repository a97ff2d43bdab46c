import { coalesced, strideOf } from '../affine.js';
import type { Access, LogicalBuffer, PlanIR, Stage } from '../nodes.js';
import { loadsIn, rewriteStage, storesIn } from '../traverse.js';

/**
 * Returns an equivalent plan in which some tiles work in place. Where each iteration of a tile reads a temporary and
 * writes the same positions of another buffer, that buffer replaces the temporary if it is free at the time. This saves
 * memory, and on a device with caches the tile's writes find their cache lines already loaded.
 */
export function runTilesInPlace(plan: PlanIR): PlanIR {
  let { stages, temporaries } = plan;
  for (let position = stages.length - 1; position > 0; position--) {
    const pair = sharedFootprint(stages[position]);
    if (!pair || !temporaries.includes(pair.from)) continue;
    const { from, to } = pair;
    const touches = (stage: Stage, buffer: LogicalBuffer): boolean =>
      [...loadsIn(stage), ...storesIn(stage)].some((access) => access.buffer === buffer);
    if (stages.some((stage, at) => at > position && touches(stage, from))) continue;
    // The earlier contents of `to` must not be overwritten while they are needed. So either no earlier stage uses `to`,
    // or its last user is the tile that first fills `from`, and that tile can work in place too.
    const first = stages.findIndex((stage) => touches(stage, from));
    const lastUse = stages.findLastIndex((stage, at) => at < position && touches(stage, to));
    const moved = lastUse === first && sharedFootprint(stages[first]);
    if (lastUse >= 0 && !(moved && moved.from === to && moved.to === from)) continue;

    const access = (old: Access): Access => (old.buffer === from ? { ...old, buffer: to } : old);
    stages = stages.map((stage) => rewriteStage(stage, { access }));
    temporaries = temporaries.filter((buffer) => buffer !== from);
  }
  return { ...plan, stages, temporaries };
}

/** The source and destination of a tile whose iterations each write the same positions that they read. */
function sharedFootprint(tile: Stage): { from: LogicalBuffer; to: LogicalBuffer } | undefined {
  if (tile.kind !== 'tile') return undefined;
  const outside = (accesses: Access[]): Access[] => accesses.filter(({ buffer }) => !tile.locals.includes(buffer));
  const [loads, stores] = [outside(loadsIn(tile)), outside(storesIn(tile))];
  // The source must be read by the tile's first stage, so that all reading is over before any writing begins.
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
