import type { FourierSpec, PlanSpec } from '@omnifft/core';
import { type OperandShape, product } from '../definition.js';
import type { CaseContext, PlanUnderTest } from '../harness/case-context.js';
import { ensure } from '../harness/failure.js';
import { type Geometry, geometryOf } from '../harness/geometry.js';
import type { ArrayPassing } from '../harness/passing.js';
import type { FloatArray } from '../harness/precisions.js';
import { describePassing, nameOf, type Scenario } from '../harness/scenario.js';

/** A problem that is not a plain DFT, with what the harness must know of it. */
export interface FamilyProblem {
  readonly spec: PlanSpec;
  readonly input: OperandShape;
  readonly output: OperandShape;
  /** The error bound is `transforms` times the bound of one DFT of `points` points. */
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

/**
 * Plans the problem. `fields` adds the parts of the spec that each case draws at random, such as a window or a kernel.
 */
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

/**
 * Converts the harness's interleaved complex values to an operand's scalars, by dropping the imaginary parts if it is
 * real.
 */
export function scalarsOf(values: Float64Array, { real }: OperandShape): Float64Array {
  return real ? values.filter((_, scalar) => scalar % 2 === 0) : values;
}

/** Binds the second of a plan's two named inputs, so that the harness can run it as a plan of the first alone. */
export function withSecondInput(
  subject: PlanUnderTest,
  names: readonly [string, string],
  values: Float64Array,
): PlanUnderTest {
  const second = new subject.traits.HostArray(values);
  const run = async (first: FloatArray, output: FloatArray): Promise<FloatArray> => {
    const result = await subject.plan.run({ [names[0]]: first, [names[1]]: second } as never, output);
    ensure(
      second.every((value, at) => value === values[at]),
      `the ${names[1]} was changed`,
    );
    return result;
  };
  return { ...subject, plan: { run } as PlanUnderTest['plan'] };
}

function geometriesFor({ spec, input, output }: FamilyProblem): Geometry[] {
  const { inputStrides, inputOffset, outputStrides, outputOffset } = spec as FourierSpec;
  return [geometryOf(input, false, inputStrides, inputOffset), geometryOf(output, false, outputStrides, outputOffset)];
}
