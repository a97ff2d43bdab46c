import type { Strategy } from '../contract.js';
import type { PlanIR } from '../ir/nodes.js';
import { problemOf } from '../problem/problem.js';
import type { PlanSpec } from '../problem/spec.js';
import { chooseRecipes } from './choose.js';
import { emitPlan } from './emit.js';
import type { Target } from './target.js';

/** The IR that a backend with this target would be given: for its tests, and for generating code ahead of time. */
export function planIR(spec: PlanSpec, target: Target, strategy?: Strategy): PlanIR {
  const problem = problemOf(spec);
  return emitPlan(problem, chooseRecipes(problem, target, strategy));
}
