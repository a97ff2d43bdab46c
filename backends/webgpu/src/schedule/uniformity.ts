import { argumentsOf, type Loop } from '@omnifft/core/backend';
import { iterationsOf, loopsUsedBy } from '@omnifft/core/ir';
import type { Geometry, IterationBlock } from './geometry.js';
import type { Dispatch } from './instructions.js';

/** The loops of a block whose counters are the same throughout each subgroup of `lanes` consecutive threads. */
export function uniformLoopsOf({ loops, linesFastest }: IterationBlock, geometry: Geometry, lanes: number): Loop[] {
  if (linesFastest) return geometry.linesPerGroup % lanes === 0 ? [...loops] : [];
  if (geometry.threadsPerLine % lanes !== 0) return [];
  return loops.filter((_, at) => iterationsOf(loops.slice(at + 1)) % lanes === 0);
}

/**
 * Whether all the lanes of a subgroup need the same value of some coefficient. If its position is computed from the
 * subgroup's number, a compiler can see that, and load it once for them all.
 */
export function hasUniformCoefficient({ geometry, instructions }: Dispatch, lanes: number): boolean {
  return instructions.some((instruction) => {
    if (instruction.op !== 'coefficient') return false;
    const { block, coefficient } = instruction;
    const used = loopsUsedBy(argumentsOf(coefficient), [...geometry.lineLoops, ...block.loops]);
    const uniform = uniformLoopsOf(block, geometry, lanes);
    return used.length > 0 && used.every((loop) => uniform.includes(loop));
  });
}
