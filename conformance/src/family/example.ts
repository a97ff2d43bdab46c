import type { PlanSpec } from '@omnifft/core';
import { type Geometry, geometryOf } from '../harness/geometry.js';
import type { Passing } from '../harness/passing.js';
import type { Rig, Runnable } from '../harness/rig.js';
import { nameOf, routeOf, type Scenario } from '../harness/scenario.js';
import { product, type Side } from '../meaning.js';

/** A problem that is not a plain DFT, with what the harness must know of it. */
export interface Example {
  readonly spec: PlanSpec;
  readonly input: Side;
  readonly output: Side;
  /** Its bound is that of so many DFTs of so many points. */
  readonly transforms: number;
  readonly points: number;
  readonly passing?: Passing;
}

export function exampleScenario(example: Example, note: string, run: Scenario['run']): Scenario {
  const [input, output] = geometriesFor(example);
  return {
    name: nameOf(example.spec, [note, routeOf(example.passing)].filter(Boolean).join(', ')),
    size: { length: Math.max(product(input.shape), product(output.shape)), scalars: Math.max(input.span, output.span) },
    run,
  };
}

/** `fields` are those of the spec that hold the case's own random numbers. */
export async function planExample(rig: Rig, example: Example, fields: object = {}): Promise<Runnable> {
  const [input, output] = geometriesFor(example);
  const { traits } = rig;
  const plan = await rig.planAny({ ...example.spec, ...fields });
  return { plan, input, output, traits, bound: example.transforms * traits.bound(example.points) };
}

/** From row-major interleaved values, as the harness has them, to the scalars of a side. */
export function scalarsOf(values: Float64Array, { real }: Side): Float64Array {
  return real ? values.filter((_, scalar) => scalar % 2 === 0) : values;
}

function geometriesFor({ spec, input, output }: Example): Geometry[] {
  const { inputStrides, inputOffset, outputStrides, outputOffset } = spec as Extract<PlanSpec, { kind: 'poisson' }>;
  return [geometryOf(input, false, inputStrides, inputOffset), geometryOf(output, false, outputStrides, outputOffset)];
}
