import type { Backend, Plan, PlanSpec } from '@omnifft/core';
import { problemOf, type Steps } from '@omnifft/core/internal';
import { planByEstimate } from './estimated.js';
import { planByMeasure } from './measured.js';
import { type PlanOptions, readOptions } from './options.js';

/** With no `onDemand` backends, planning is synchronous. */
export function* planning<Spec extends PlanSpec>(
  spec: Spec,
  options: PlanOptions | undefined,
  onDemand?: readonly Backend[],
): Steps<Plan<Spec>> {
  const wishes = readOptions(options, onDemand);
  const commission = { problem: problemOf(spec, options?.strategy), options: wishes.options, synchronous: !onDemand };
  const isMeasured = wishes.options.effort === 'measure';
  const plan = yield* isMeasured ? planByMeasure(commission, wishes) : planByEstimate(commission, wishes);
  // `Plan` narrows operand types by the spec, which the plan checks as it runs.
  return plan as unknown as Plan<Spec>;
}
