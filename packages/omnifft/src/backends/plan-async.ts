import type { Backend, Plan, PlanSpec } from '@omnifft/core';
import { createChosenPlan, type Problem, problemOf } from '@omnifft/core/internal';
import { namedOnlyBackends } from './all.js';
import { type PlanOptions, Selection } from './selection.js';

/** Prepares a transform on any backend. */
export async function plan<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Promise<Plan<Spec>> {
  const selection = select(options);
  return (await firstPlan<Spec>(problemOf(spec), selection)).plan;
}

export function select(options: PlanOptions | undefined): Selection {
  return new Selection(options, namedOnlyBackends());
}

export async function firstPlan<Spec extends PlanSpec>(
  problem: Problem,
  selection: Selection,
): Promise<{ readonly plan: Plan<Spec>; readonly backend: Backend }> {
  for (const backend of selection.candidates) {
    try {
      return { plan: await createChosenPlan<Spec>(backend, problem, selection.options, selection.why()), backend };
    } catch (error) {
      selection.ruleOut(backend, error);
    }
  }
  throw selection.failure();
}
