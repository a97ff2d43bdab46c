import { along, type Index, type Loop, strideOf, substitute } from '../affine.js';
import type { Stage } from '../nodes.js';
import { indexesIn, rewriteStage } from '../traverse.js';

/**
 * Returns an equivalent stage with fewer loops, and so less index arithmetic. Loops of one iteration are dropped, and
 * two loops are joined wherever every index steps through them as if they were one. The planner's stages are already
 * merged; a backend calls this after changing a stage's loops or indexes itself.
 */
export function mergeLoops<Kind extends Stage>(stage: Kind): Kind {
  const loops = stage.loops.filter((loop) => loop.extent > 1);
  const indexes = loops.length > 1 ? indexesIn(stage) : [];
  const continues = (outer: Loop, inner: Loop): boolean =>
    outer !== inner && indexes.every((index) => strideOf(index, outer) === strideOf(index, inner) * inner.extent);

  for (const inner of loops) {
    const outer = loops.find((loop) => continues(loop, inner));
    if (!outer) continue;
    const merged = { name: inner.name, extent: outer.extent * inner.extent };
    const index = (old: Index): Index => substitute(substitute(old, outer, 0), inner, along(merged));
    const remaining = loops.filter((loop) => loop !== outer).map((loop) => (loop === inner ? merged : loop));
    return mergeLoops({ ...rewriteStage(stage, { index }), loops: remaining });
  }
  return { ...stage, loops };
}
