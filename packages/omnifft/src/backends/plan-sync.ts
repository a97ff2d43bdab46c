import type { Plan, PlanSpec } from '@omnifft/core';
import { createChosenPlanSync } from '@omnifft/core/internal';
import { type PlanOptions, Selection } from './selection.js';

/** Prepares a transform on a synchronous backend. */
export function planSync<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Plan<Spec> {
  return firstPlanSync(spec, selectSync(options));
}

export function selectSync(options: PlanOptions | undefined): Selection {
  return new Selection(options);
}

export function firstPlanSync<Spec extends PlanSpec>(spec: Spec, selection: Selection): Plan<Spec> {
  for (const backend of selection.candidates) {
    try {
      return createChosenPlanSync(backend, spec, selection.options, selection.why());
    } catch (error) {
      selection.ruleOut(backend, error);
    }
  }
  throw selection.failure();
}
