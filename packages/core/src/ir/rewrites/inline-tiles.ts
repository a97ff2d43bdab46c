import type { LogicalBuffer, PlanIR, Stage } from '../nodes.js';

/** Replaces each tile that runs once by its stages, for devices where a local is like any other buffer. */
export function inlineSingleTiles(plan: PlanIR): PlanIR {
  const temporaries = [...plan.temporaries];
  return { ...plan, stages: inline(plan.stages, temporaries), temporaries };
}

function inline(stages: readonly Stage[], buffers: LogicalBuffer[]): Stage[] {
  return stages.flatMap((stage) => {
    if (stage.kind !== 'tile') return [stage];
    if (stage.loops.length === 0) {
      buffers.push(...stage.locals);
      return inline(stage.stages, buffers);
    }
    const locals = [...stage.locals];
    return [{ ...stage, stages: inline(stage.stages, locals), locals }];
  });
}
