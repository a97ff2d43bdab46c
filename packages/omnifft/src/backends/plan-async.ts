import type { Plan, PlanSpec } from '@omnifft/core';
import { finishAsync, isTooLarge, problemOf } from '@omnifft/core/internal';
import { planAnySize } from '../large/any-size.js';
import { readTeamOptions } from '../large/options.js';
import { planByMeasure } from './measured.js';
import type { PlanOptions } from './options.js';

/** Prepares a transform on any backend, or on several. */
export function plan<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Promise<Plan<Spec>> {
  // `Plan` narrows operand types by the spec, which the plan checks as it runs.
  return planAny(spec, options) as Promise<Plan<Spec>>;
}

async function planAny(spec: PlanSpec, given: PlanOptions | undefined): Promise<unknown> {
  const wishes = readTeamOptions(given);
  const { options, team } = wishes;
  const problem = problemOf(spec, options.strategy);
  if (options.effort === 'measure' && !team) {
    try {
      return await finishAsync(planByMeasure({ problem, options, synchronous: false }, wishes));
    } catch (error) {
      // Only a whole problem can be timed, so one in chunks is planned by estimate.
      if (!isTooLarge(error) || !problem.outline) throw error;
    }
  }
  return planAnySize(problem, wishes);
}
