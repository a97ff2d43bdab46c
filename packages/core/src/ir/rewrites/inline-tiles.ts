import type { LogicalBuffer, PlanIR, Stage } from '../nodes.js';

/**
 * Returns an equivalent plan in which each tile that has no loops is replaced by its stages. The tile's locals become
 * locals of the enclosing tile, or temporaries of the plan. This suits a device such as a CPU, where a local is
 * ordinary memory.
 */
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
