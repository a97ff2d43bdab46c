import type { Access, LogicalBuffer, Stage, Tile } from '@omnifft/core/backend';
import { iterationsOf, loadsIn, rewriteStage, storesIn } from '@omnifft/core/ir';

/**
 * Gives a new local to each butterfly that rewrites a whole local in place. Each version is then written by one phase
 * and read by the next, so it can be exchanged as any transient local is: in shared space, by component, or by
 * shuffles.
 */
export function withVersionedLocals(tile: Tile): Tile {
  const locals = [...tile.locals];
  const latest = new Map(locals.map((local) => [local, local]));
  const current = (access: Access): Access => ({ ...access, buffer: latest.get(access.buffer) ?? access.buffer });
  const stages = tile.stages.map((stage) => {
    const renamed = rewriteStage(stage, { access: current });
    const local = rewrittenBy(stage);
    if (!local || !latest.has(local) || renamed.kind === 'tile') return renamed;
    const version = { ...local, name: `${local.name}_${locals.length}` };
    locals.push(version);
    latest.set(local, version);
    const writes = renamed.writes.map((write) => ({ ...write, access: { ...write.access, buffer: version } }));
    return { ...renamed, writes };
  });
  return { ...tile, locals, stages };
}

/** The buffer, if any, that a butterfly reads and then writes all of. */
function rewrittenBy(stage: Stage): LogicalBuffer | undefined {
  if (stage.kind !== 'butterfly') return undefined;
  const [{ buffer, guards }, other] = storesIn(stage);
  const isWhole = !other && guards.length === 0 && iterationsOf([...stage.loops, stage.point]) === buffer.length;
  return isWhole && loadsIn(stage).some((access) => access.buffer === buffer) ? buffer : undefined;
}
