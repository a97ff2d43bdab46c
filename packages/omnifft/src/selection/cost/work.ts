import type { Stage, Target } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import { type ArrayLayout, draftByRules, type PlanRequest, type Problem, product } from '@omnifft/core/internal';
import { iterationsOf } from '@omnifft/core/ir';

/** What a problem asks of any device. */
export interface Work {
  /** Arithmetic operations, counting 5·N·log₂N for a complex transform. */
  readonly flops: number;
  /** The size of the inputs and outputs together. */
  readonly bytes: number;
  /** The bytes that its passes over memory read and write. */
  readonly traffic: number;
}

/**
 * Up to this many points, the work is estimated from the sizes of the arrays, which takes microseconds. A larger problem
 * runs long enough to justify drafting its IR and counting the stages.
 */
const MOST_UNDRAFTED_POINTS = 2 ** 14;
const FLOPS_PER_WRITE = 6;

/** A typical device. The IR drafted for it shows the batch, the padding and the passes that a problem needs on any. */
const ANY_DEVICE: Target = {
  radices: [2, 3, 4, 5, 7, 8, 11, 13, 16],
  tile: { contiguous: 4096, strided: 1024, convolution: 4096, factor: 1024, width: 16, nests: false },
  passCost: ({ radix }) => 4 + radix,
  memoryCost: 40,
};

export function workOf(problem: Problem, rules: PlanRequest['rules']): Work {
  const arrays = [...problem.inputs, ...problem.outputs];
  const scalarsOf = ({ shape, element }: ArrayLayout): number => product(shape) * (element === 'scalar' ? 1 : 2);
  const pointBytes = 2 * scalarBytes(problem.arithmetic);
  const bytes = (sumOver(arrays, scalarsOf) * pointBytes) / 2;
  const points = Math.max(...arrays.map(scalarsOf)) / 2;
  const stages = points > MOST_UNDRAFTED_POINTS && stagesOf(problem, rules);
  if (!stages) return { flops: flopsOfTransform(points + 1), bytes, traffic: bytes };
  return { flops: sumOver(stages, flopsOf), bytes, traffic: 2 * pointBytes * sumOver(stages, pointsOf) };
}

function stagesOf(problem: Problem, rules: PlanRequest['rules']): readonly Stage[] | undefined {
  try {
    return draftByRules(problem, { target: ANY_DEVICE, rules }).ir.stages;
  } catch {
    // A real device may have the radix that this one lacks. If not, planning on it will say so.
    return undefined;
  }
}

function flopsOf(stage: Stage): number {
  const iterations = iterationsOf(stage.loops);
  if (stage.kind === 'tile') return iterations * sumOver(stage.stages, flopsOf);
  return (
    iterations * (stage.kind === 'map' ? FLOPS_PER_WRITE * stage.writes.length : flopsOfTransform(stage.point.extent))
  );
}

function pointsOf(stage: Stage): number {
  const iterations = iterationsOf(stage.loops);
  if (stage.kind === 'tile') return iterations * Math.max(0, ...stage.stages.map(pointsOf));
  return iterations * (stage.kind === 'map' ? stage.writes.length : stage.point.extent);
}

function flopsOfTransform(points: number): number {
  return 5 * points * Math.log2(points);
}

function sumOver<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}
