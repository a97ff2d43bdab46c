import { along, type Index, iterationsOf, type Loop, rangeOf, strideOf, substitute, sum } from '../affine.js';
import { extentOf, undecidedGuards } from '../expressions.js';
import type { Access, Guard, PlanIR, Stage } from '../nodes.js';
import { loadsIn, nodesIn, rewriteStage, storesIn } from '../traverse.js';
import { mergeLoops } from './merge-loops.js';

/**
 * A stage with fewer leaf iterations than this is not peeled, since planning three stages would cost more than it
 * saves.
 */
const LEAST_WORK = 2 ** 14;

/**
 * Returns an equivalent plan in which the first and last iterations of a loop are stages of their own, wherever only
 * those iterations reach past the end of an array or table, as the outer frames of a signal do. The guards of the
 * middle stage then have a fixed answer, and lowering removes them. This suits a device on which a branch in every
 * iteration costs more than two extra stages. Small stages are left whole.
 */
export function peelEnds(plan: PlanIR): PlanIR {
  return { ...plan, stages: plan.stages.flatMap(peeled) };
}

/**
 * Splits a stage into one stage for each range of one of its loops. `cuts` lists, in ascending order, the counter
 * values at which a new range begins. A backend uses this to separate iterations that need different code, such as
 * those left over after the last whole vector.
 */
export function cutLoop<Kind extends Stage>(stage: Kind, loop: Loop, cuts: readonly number[]): Kind[] {
  const bounds = [...new Set([0, ...cuts, loop.extent])];
  return bounds.slice(1).map((end, at) => {
    const part = { name: loop.name, extent: end - bounds[at] };
    const index = (old: Index): Index => substitute(old, loop, sum(bounds[at], along(part)));
    const loops = stage.loops.map((other) => (other === loop ? part : other));
    return mergeLoops(withOwnLocals({ ...rewriteStage(stage, { index }), loops }));
  });
}

function peeled(stage: Stage): Stage[] {
  if (workOf(stage) < LEAST_WORK) return [stage];
  const guards = [...loadsIn(stage), ...storesIn(stage)].flatMap((access) => access.guards);
  const extents = nodesIn(stage).flatMap((node) => (node.op === 'table' ? [extentOf(node)] : []));
  for (const loop of stage.loops) {
    const stretches = [...guards, ...extents].map((guard) => settledStretch(guard, loop));
    const [start, end] = [
      Math.max(0, ...stretches.map(([a]) => a)),
      Math.min(loop.extent, ...stretches.map(([, b]) => b)),
    ];
    if (end - start < loop.extent && 2 * (end - start) >= loop.extent) return cutLoop(stage, loop, [start, end]);
  }
  return [stage];
}

/**
 * The range [start, end) of counter values, around the middle of the loop, over which a guard has the same answer
 * whatever the other counters are.
 */
function settledStretch(guard: Guard, loop: Loop): [number, number] {
  const stride = strideOf(guard.index, loop);
  if (stride === 0 || undecidedGuards([guard])?.length !== 1) return [0, loop.extent];
  const [low, high] = rangeOf(substitute(guard.index, loop, 0));
  const middle = stride * (loop.extent >> 1) + low;
  const [from, to] = middle < 0 ? [-Infinity, 0] : middle < guard.limit ? [0, guard.limit] : [guard.limit, Infinity];
  const ends = [(from - low) / stride, (to - 1 - high) / stride];
  if (stride < 0) ends.reverse();
  return [Math.ceil(ends[0]), Math.floor(ends[1]) + 1];
}

function workOf(stage: Stage): number {
  const body = stage.kind === 'tile' ? stage.stages.reduce((total, inner) => total + workOf(inner), 0) : 1;
  return iterationsOf(stage.loops) * body;
}

/** Gives a copied tile new local buffers, because two tiles may not share a local. */
function withOwnLocals<Kind extends Stage>(stage: Kind): Kind {
  if (stage.kind !== 'tile') return stage;
  const copies = new Map(stage.locals.map((local) => [local, { ...local }]));
  const access = (old: Access): Access => ({ ...old, buffer: copies.get(old.buffer) ?? old.buffer });
  const stages = stage.stages.map((inner) => withOwnLocals(rewriteStage(inner, { access })));
  return { ...stage, locals: [...copies.values()], stages };
}
