import { gcd } from '../../math/integers.js';
import { type Loop, strideOf, substitute } from '../affine.js';
import type { PlanIR, Stage } from '../nodes.js';
import { reachOf } from '../reach.js';
import { isDense } from '../region.js';
import { indexesIn, loadsIn, storesIn } from '../traverse.js';

/**
 * Returns the number of identical, independent problems into which a plan's batch divides, or 1 if it does not divide.
 * `slowestLoops` gives the loop that the backend runs outermost in each of the plan's stages. Problem k takes the kth
 * equal slice of each of those loops, and touches only the kth slice of each buffer. So a backend can transform a
 * smaller batch with the same compiled plan, by running only the first few slices.
 */
export function batchSliceCount(plan: PlanIR, slowestLoops: readonly (Loop | undefined)[]): number {
  if (![...plan.inputs, ...plan.outputs].every(isDense)) return 1;
  return plan.stages.reduce((count, stage, at) => {
    const loop = slowestLoops[at];
    return loop && slices(stage, loop) ? gcd(count, loop.extent) : 1;
  }, 0);
}

/** True if each iteration of the loop does the same work within its own slice of every buffer. */
function slices(stage: Stage, loop: Loop): boolean {
  const locals = stage.kind === 'tile' ? stage.locals : [];
  const accesses = [...loadsIn(stage), ...storesIn(stage)].filter(({ buffer }) => !locals.includes(buffer));
  // Only the positions of these accesses may depend on the loop. A twiddle, table or guard that depended on it would
  // make the slices different problems.
  if (indexesIn(stage).filter((index) => strideOf(index, loop) !== 0).length !== accesses.length) return false;
  return accesses.every((access) => {
    const stride = strideOf(access.index, loop);
    const [least, greatest] = reachOf({ ...access, index: substitute(access.index, loop, 0) });
    return stride * loop.extent === access.buffer.length && least >= 0 && greatest < stride;
  });
}
