import type { Plan, PlanSpec } from '@omnifft/core';
import { createChosenPlanSync, type Problem, problemOf } from '@omnifft/core/internal';
import { type PlanOptions, Selection } from './selection.js';

/** Prepares a transform on a synchronous backend. */
export function planSync<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Plan<Spec> {
  const selection = selectSync(options);
  return firstPlanSync(problemOf(spec), selection);
}

export function selectSync(options: PlanOptions | undefined): Selection {
  return new Selection(options);
}

export function firstPlanSync<Spec extends PlanSpec>(problem: Problem, selection: Selection): Plan<Spec> {
  for (const backend of selection.candidates) {
    try {
      return createChosenPlanSync(backend, problem, selection.options, selection.why());
    } catch (error) {
      selection.ruleOut(backend, error);
    }
  }
  throw selection.failure();
}
