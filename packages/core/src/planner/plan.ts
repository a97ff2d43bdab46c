import type { Target } from '../contract/target.js';
import type { PlanIR } from '../ir/nodes.js';
import { validatePlan } from '../ir/validate.js';
import type { Signature } from '../problem/signature.js';
import type { Choice, PlannerOptions } from './chooser.js';
import { Chooser } from './chooser.js';
import { Draft } from './draft.js';
import type { Rules } from './recipes/rule.js';
import { ALL_RULES } from './rules/all.js';
import { RULES } from './rules/index.js';

/** All that the planner needs of a problem. */
export interface Plannable extends Signature {
  /** Writes the problem's stages. It may be called several times, for different targets. */
  emit(draft: Draft): void;
}

export interface Drafted {
  readonly ir: PlanIR;
  /** The recipes that the problem asked for, for `explain()`. */
  readonly choices: readonly Choice[];
}

/** Turns a problem into the plan IR for one target. Every plan that runs is made here. */
export function draftByRules(problem: Plannable, options: PlannerOptions): Drafted {
  const chooser = new Chooser(problem.arithmetic, options);
  return { ir: emitPlan(problem, chooser, options.rules), choices: chooser.choices };
}

/** `draftByRules` with every rule, for callers that a bundle of one synchronous function does not hold. */
export function draftPlan(problem: Plannable, options: Omit<PlannerOptions, 'rules'>): Drafted {
  return draftByRules(problem, { rules: ALL_RULES, ...options });
}

/** Writes and validates a problem's plan IR, taking its recipes from the given chooser. */
export function emitPlan(problem: Plannable, chooser: Chooser, rules: Rules): PlanIR {
  const plan = emitUnvalidated(problem, chooser, rules);
  validatePlan(plan);
  return plan;
}

/**
 * The plan IR for a function's first call, which validation would make several times as slow. The tests validate these
 * plans, and the device that runs them confines a stray access to memory of its own.
 */
export function draftUnvalidated(problem: Plannable, target: Target): PlanIR {
  return emitUnvalidated(problem, new Chooser(problem.arithmetic, { target, rules: RULES }), RULES);
}

function emitUnvalidated(problem: Plannable, chooser: Chooser, rules: Rules): PlanIR {
  const draft = new Draft(problem, chooser, rules);
  problem.emit(draft);
  const { temporaries, stages, setup } = draft.builder;
  return {
    arithmetic: problem.arithmetic,
    inputs: problem.inputs.flatMap(draft.portsOf),
    outputs: problem.outputs.flatMap(draft.portsOf),
    temporaries: setup.temporaries.concat(temporaries),
    stages: setup.stages.concat(stages),
    setupStages: setup.stages.length,
  };
}
