import type { Strategy } from '../contract/backend.js';
import type { Target } from '../contract/target.js';
import type { PlanIR } from '../ir/nodes.js';
import { draftPlan } from '../planner/plan.js';
import type { PlanSpec } from './kinds.js';
import { problemOf } from './kinds.js';

/** The IR that a backend with this target would be given: for its tests, and for generating code ahead of time. */
export function planIR(spec: PlanSpec, target: Target, strategy?: Strategy): PlanIR {
  return draftPlan(problemOf(spec, strategy), { target, strategy }).ir;
}
