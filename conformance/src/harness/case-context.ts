import {
  type Backend,
  createPlan,
  createPlanSync,
  type FourierSpec,
  type Plan,
  type PlanOptions,
  type PlanSpec,
  type Precision,
} from '@omnifft/core';
import { definitionOf } from '../definition.js';
import type { Oracle } from '../oracle/oracle.js';
import type { CaseInfo } from '../report.js';
import { type Measurement, relativeError } from './accuracy.js';
import { type Geometry, geometriesOf } from './geometry.js';
import { PRECISIONS, type PrecisionTraits } from './precisions.js';
import { noise, type Random, type Signal, sample } from './signals.js';

/** A plan of any kind, with the layouts of its operands and the error bound that it must meet. */
export interface PlanUnderTest {
  readonly plan: Plan<FourierSpec>;
  readonly input: Geometry;
  readonly output: Geometry;
  readonly bound: number;
  readonly traits: PrecisionTraits;
}

/** A plan of a plain DFT, with the spec from which the oracle computes the expected result. */
export interface FourierPlanUnderTest extends PlanUnderTest {
  readonly spec: FourierSpec;
}

/** What one case works with: plans at its precision and strategy, its own random numbers, and the oracle. */
export class CaseContext {
  readonly backend: Backend;
  readonly traits: PrecisionTraits;
  readonly oracle: Oracle;
  private readonly precision: Precision;
  private readonly options: PlanOptions;
  private readonly random: Random;
  private readonly plans: Plan<FourierSpec>[] = [];

  constructor(
    backend: Backend,
    { precision, strategy }: CaseInfo & { precision: Precision },
    oracle: Oracle,
    random: Random,
  ) {
    this.backend = backend;
    this.traits = PRECISIONS[precision];
    this.oracle = oracle;
    this.precision = precision;
    this.options = strategy === 'default' ? {} : { strategy };
    this.random = random;
  }

  async plan(problem: FourierSpec, options?: PlanOptions): Promise<FourierPlanUnderTest> {
    const spec: FourierSpec = { precision: this.precision, ...problem };
    return this.track(spec, await createPlan(this.backend, spec, { ...this.options, ...options }));
  }

  /** Makes a plan of any kind. It is typed as a Fourier plan, since the harness runs every plan in the same way. */
  async planAny(problem: PlanSpec): Promise<PlanUnderTest['plan']> {
    const spec = { precision: this.precision, ...problem } as FourierSpec;
    const plan = await createPlan(this.backend, spec, this.options);
    this.plans.push(plan);
    return plan;
  }

  planSync(problem: FourierSpec): FourierPlanUnderTest {
    const spec: FourierSpec = { precision: this.precision, ...problem };
    return this.track(spec, createPlanSync(this.backend, spec, this.options));
  }

  sample({ input }: Pick<PlanUnderTest, 'input'>, signal: Signal = noise): Float64Array {
    return sample(signal, input, this.random);
  }

  /** Compares `actual` with the transform of gain·`input`. */
  measure({ spec, bound }: FourierPlanUnderTest, input: Float64Array, actual: Float64Array, gain = 1): Measurement {
    return { error: relativeError(actual, this.oracle.transform(spec, input), gain), bound };
  }

  disposePlans(): void {
    for (const plan of this.plans) plan.dispose();
  }

  /** Records the plan for `disposePlans`, and works out its layouts and its error bound. */
  private track(spec: FourierSpec, plan: Plan<FourierSpec>): FourierPlanUnderTest {
    this.plans.push(plan);
    const { traits } = this;
    return { plan, spec, ...geometriesOf(spec), bound: traits.bound(definitionOf(spec).points), traits };
  }
}
