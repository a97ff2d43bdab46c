import type { Strategy } from '../contract.js';
import type { PlanIR } from '../ir/nodes.js';
import type { PlanSpec } from '../problem/spec.js';
import { problemOf } from '../transforms/kinds.js';
import { draftPlan } from './strategies.js';
import type { Target } from './target.js';

/** The IR that a backend with this target would be given: for its tests, and for generating code ahead of time. */
export function planIR(spec: PlanSpec, target: Target, strategy?: Strategy): PlanIR {
  return draftPlan(problemOf(spec, strategy), target, strategy).ir;
}
