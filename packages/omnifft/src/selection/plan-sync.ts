import type { Plan, PlanSpec } from '@omnifft/core';
import { ALL_RULES, finishSync, problemOf } from '@omnifft/core/internal';
import { addAllKernels } from '@omnifft/js/internal';
import { toPlan } from './auto-plan.js';
import { planWithEffort } from './measure.js';
import type { PlanOptions } from './options.js';
import { readOptions } from './options.js';
import { syncRequest } from './request.js';

/** Prepares a transform on a backend that runs in this thread. */
export function planSync<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Plan<Spec> {
  addAllKernels();
  const checked = readOptions(options);
  const request = syncRequest(problemOf(spec, checked.options.strategy), checked, ALL_RULES);
  // `Plan` narrows operand types by the spec, which the plan checks as it runs.
  return toPlan(finishSync(planWithEffort(request))) as unknown as Plan<Spec>;
}
