import { forEachPosition, leavesWithLoops } from '../ir/footprint.js';
import type { LogicalBuffer, PlanIR } from '../ir/nodes.js';
import { scalarsIn } from '../ir/region.js';
import { loadsIn } from '../ir/traverse.js';
import { lowerLeaf } from './lower.js';

/**
 * Returns a flag for each scalar of a buffer, which is 1 if the plan reads that scalar. Gaps are not read, and nor are
 * parts that the transform ignores, such as the imaginary part of a real signal's DC bin.
 */
export function scalarsRead(plan: PlanIR, buffer: LogicalBuffer): Uint8Array {
  const read = new Uint8Array(scalarsIn(buffer));
  for (const [leaf, loops] of leavesWithLoops(plan.stages)) {
    if (!loadsIn(leaf).some((access) => access.buffer === buffer)) continue;
    for (const scalar of lowerLeaf(leaf, plan.arithmetic).scalars) {
      if (scalar.op !== 'load' || scalar.access.buffer !== buffer) continue;
      forEachPosition(scalar.access, loops, (position) => {
        read[position * buffer.components + scalar.component] = 1;
      });
    }
  }
  return read;
}
