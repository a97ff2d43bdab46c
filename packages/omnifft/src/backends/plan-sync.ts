import type { Plan, PlanSpec } from '@omnifft/core';
import { finishSync, problemOf } from '@omnifft/core/internal';
import { planByEstimate } from './estimated.js';
import { planByMeasure } from './measured.js';
import { type PlanOptions, readOptions } from './options.js';

/** Prepares a transform on a backend that runs in this thread. */
export function planSync<const Spec extends PlanSpec>(spec: Spec, given?: PlanOptions): Plan<Spec> {
  const wishes = readOptions(given);
  const { options } = wishes;
  const commission = { problem: problemOf(spec, options.strategy), options, synchronous: true };
  const planner = options.effort === 'measure' ? planByMeasure : planByEstimate;
  // `Plan` narrows operand types by the spec, which the plan checks as it runs.
  return finishSync(planner(commission, wishes)) as unknown as Plan<Spec>;
}
