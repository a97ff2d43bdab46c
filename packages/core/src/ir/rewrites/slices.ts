import { gcd } from '../../math/integers.js';
import { type Loop, strideOf, substitute } from '../affine.js';
import type { PlanIR, Stage } from '../nodes.js';
import { reachOf } from '../reach.js';
import { isDense } from '../region.js';
import { indexesIn, loadsIn, storesIn } from '../traverse.js';

/**
 * Into how many equal, identical problems a plan falls: the kth takes the kth slice of each stage's given loop, and
 * touches the kth slice of each buffer. So running the first few slices serves for any few. 1 if there is no batch.
 */
export function slicesOf(plan: PlanIR, slowestLoops: readonly (Loop | undefined)[]): number {
  if (![...plan.inputs, ...plan.outputs].every(isDense)) return 1;
  return plan.stages.reduce((count, stage, at) => {
    const loop = slowestLoops[at];
    return loop && slices(stage, loop) ? gcd(count, loop.extent) : 1;
  }, 0);
}

function slices(stage: Stage, loop: Loop): boolean {
  const locals = stage.kind === 'tile' ? stage.locals : [];
  const accesses = [...loadsIn(stage), ...storesIn(stage)].filter(({ buffer }) => !locals.includes(buffer));
  // Nothing but those positions may depend on the loop: no twiddle, table or guard.
  if (indexesIn(stage).filter((index) => strideOf(index, loop) !== 0).length !== accesses.length) return false;
  return accesses.every((access) => {
    const stride = strideOf(access.index, loop);
    const [least, greatest] = reachOf({ ...access, index: substitute(access.index, loop, 0) });
    return stride * loop.extent === access.buffer.length && least >= 0 && greatest < stride;
  });
}
