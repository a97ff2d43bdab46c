import type { PlanSpec } from '@omnifft/core';
import { type OperandShape, product } from '../definition.js';
import type { CaseContext, PlanUnderTest } from '../harness/case-context.js';
import { type Geometry, geometryOf } from '../harness/geometry.js';
import type { ArrayPassing } from '../harness/passing.js';
import { describePassing, nameOf, type Scenario } from '../harness/scenario.js';

/** A problem that is not a plain DFT, with what the harness must know of it. */
export interface FamilyProblem {
  readonly spec: PlanSpec;
  readonly input: OperandShape;
  readonly output: OperandShape;
  /** Its bound is that of so many DFTs of so many points. */
  readonly transforms: number;
  readonly points: number;
  readonly passing?: ArrayPassing;
}

export function familyScenario(problem: FamilyProblem, note: string, run: Scenario['run']): Scenario {
  const [input, output] = geometriesFor(problem);
  return {
    name: nameOf(problem.spec, [note, describePassing(problem.passing)].filter(Boolean).join(', ')),
    size: { length: Math.max(product(input.shape), product(output.shape)), scalars: Math.max(input.span, output.span) },
    run,
  };
}

/** `fields` are those of the spec that hold the case's own random numbers. */
export async function planFamilyProblem(
  context: CaseContext,
  problem: FamilyProblem,
  fields: object = {},
): Promise<PlanUnderTest> {
  const [input, output] = geometriesFor(problem);
  const { traits } = context;
  const plan = await context.planAny({ ...problem.spec, ...fields });
  return { plan, input, output, traits, bound: problem.transforms * traits.bound(problem.points) };
}

/** From row-major interleaved values, as the harness has them, to the scalars of a side. */
export function scalarsOf(values: Float64Array, { real }: OperandShape): Float64Array {
  return real ? values.filter((_, scalar) => scalar % 2 === 0) : values;
}

function geometriesFor({ spec, input, output }: FamilyProblem): Geometry[] {
  const { inputStrides, inputOffset, outputStrides, outputOffset } = spec as Extract<PlanSpec, { kind: 'poisson' }>;
  return [geometryOf(input, false, inputStrides, inputOffset), geometryOf(output, false, outputStrides, outputOffset)];
}
