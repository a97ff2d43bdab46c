import { type Index, iterationsOf, type Loop, strideOf } from './affine.js';
import type { Access, Leaf, Stage } from './nodes.js';

/** Every leaf in the order that they run, with all the loops that it is in, its own included. */
export function leavesWithLoops(stages: readonly Stage[], outer: readonly Loop[] = []): [Leaf, Loop[]][] {
  return stages.flatMap((stage): [Leaf, Loop[]][] => {
    const loops = [...outer, ...stage.loops];
    return stage.kind === 'tile' ? leavesWithLoops(stage.stages, loops) : [[stage, loops]];
  });
}

/** Visits the position of an access in each iteration of the loops where its guards hold. */
export function forEachPosition(
  { index, guards, gather }: Access,
  loops: readonly Loop[],
  visit: (position: number) => void,
): void {
  const indexes: Index[] = [index, gather?.index ?? index, ...guards.map((guard) => guard.index)];
  const values = indexes.map(({ offset }) => offset);
  const strides = loops.map((loop) => indexes.map((each) => strideOf(each, loop)));
  const counters = loops.map(() => 0);
  const table = gather?.table.values();
  for (let left = iterationsOf(loops); left > 0; left--) {
    if (guards.every(({ limit }, at) => values[2 + at] >= 0 && values[2 + at] < limit))
      visit(gather && table ? values[0] + gather.stride * table[values[1]] : values[0]);
    for (let depth = loops.length - 1; depth >= 0; depth--) {
      const wraps = ++counters[depth] === loops[depth].extent;
      const steps = wraps ? 1 - loops[depth].extent : 1;
      for (let at = 0; at < values.length; at++) values[at] += steps * strides[depth][at];
      if (!wraps) break;
      counters[depth] = 0;
    }
  }
}
