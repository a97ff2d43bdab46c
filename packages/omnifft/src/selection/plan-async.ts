import type { Plan, PlanSpec } from '@omnifft/core';
import { finishAsync, problemOf } from '@omnifft/core/internal';
import { addAllKernels } from '@omnifft/js/internal';
import { readAsyncOptions } from './async-options.js';
import { asyncRequest } from './async-request.js';
import { toPlan } from './auto-plan.js';
import { planWithEffort } from './measure.js';
import type { PlanOptions } from './options.js';

/** Prepares a transform on any backend, or on several. */
export async function plan<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Promise<Plan<Spec>> {
  addAllKernels();
  const checked = readAsyncOptions(options);
  const request = asyncRequest(problemOf(spec, checked.options.strategy), checked);
  // `Plan` narrows operand types by the spec, which the plan checks as it runs.
  return toPlan(await finishAsync(planWithEffort(request))) as unknown as Plan<Spec>;
}
