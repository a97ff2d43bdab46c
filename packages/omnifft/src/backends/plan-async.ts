import type { Backend, Plan, PlanSpec } from '@omnifft/core';
import { createChosenPlan } from '@omnifft/core/internal';
import { namedOnlyBackends } from './all.js';
import { type PlanOptions, Selection } from './selection.js';

/** Prepares a transform on any backend. */
export async function plan<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Promise<Plan<Spec>> {
  return (await firstPlan(spec, select(options))).plan;
}

export function select(options: PlanOptions | undefined): Selection {
  return new Selection(options, namedOnlyBackends());
}

export async function firstPlan<Spec extends PlanSpec>(
  spec: Spec,
  selection: Selection,
): Promise<{ readonly plan: Plan<Spec>; readonly backend: Backend }> {
  for (const backend of selection.candidates) {
    try {
      return { plan: await createChosenPlan(backend, spec, selection.options, selection.why()), backend };
    } catch (error) {
      selection.ruleOut(backend, error);
    }
  }
  throw selection.failure();
}
