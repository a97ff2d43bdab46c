import { along, type Index, iterationsOf, type Loop, rangeOf, strideOf, substitute, sum } from '../affine.js';
import { extentOf, undecidedGuards } from '../expressions.js';
import type { Access, Guard, PlanIR, Stage } from '../nodes.js';
import { loadsIn, nodesIn, rewriteStage, storesIn } from '../traverse.js';
import { mergeLoops } from './merge-loops.js';

/** In iterations of leaves. A smaller stage would not repay the planning of three. */
const LEAST_WORK = 2 ** 14;

/**
 * Where only the first and last iterations of a loop reach past an end, as the frames of a signal do, gives those
 * stages of their own, so that the others test no guard. For devices on which a branch costs more than a stage.
 */
export function peelEnds(plan: PlanIR): PlanIR {
  return { ...plan, stages: plan.stages.flatMap(peeled) };
}

/** One stage for each stretch of the loop between the cuts. */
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

/** The counts around the middle of the loop for which a guard has one answer, whatever the other counters are. */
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

/** A local belongs to one tile. */
function withOwnLocals<Kind extends Stage>(stage: Kind): Kind {
  if (stage.kind !== 'tile') return stage;
  const copies = new Map(stage.locals.map((local) => [local, { ...local }]));
  const access = (old: Access): Access => ({ ...old, buffer: copies.get(old.buffer) ?? old.buffer });
  const stages = stage.stages.map((inner) => withOwnLocals(rewriteStage(inner, { access })));
  return { ...stage, locals: [...copies.values()], stages };
}
