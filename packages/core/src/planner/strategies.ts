import type { Strategy } from '../contract.js';
import type { PlanIR } from '../ir/nodes.js';
import type { Problem } from '../problem/problem.js';
import { constantGeometry } from '../rules/constant-geometry.js';
import { inPlace } from '../rules/in-place.js';
import { ORDINARY_RULES } from '../rules/index.js';
import { matrix } from '../rules/matrix.js';
import { emitInAnyDataflow } from '../transforms/fourier-dataflows.js';
import { type Choice, Chooser, type Repertoire } from './chooser.js';
import { emitPlan } from './draft.js';
import type { Recipe } from './recipe.js';
import type { Target } from './target.js';

export interface Drafted {
  readonly ir: PlanIR;
  readonly choices: readonly Choice[];
}

export function fullRepertoire(): Repertoire {
  const dataflows = {
    'in-place': inPlace,
    'constant-geometry': constantGeometry,
    'constant-geometry-2^2': constantGeometry,
    matrix,
  };
  return { rules: { ...ORDINARY_RULES, ...dataflows }, emitFourier: emitInAnyDataflow };
}

export function draftPlan(problem: Problem, target: Target, strategy?: Strategy): Drafted {
  const limited = strategy === 'stockham' ? { ...target, tile: undefined } : target;
  const chooser = new Chooser(limited, problem.arithmetic, fullRepertoire(), strategy);
  return { ir: emitPlan(problem, chooser), choices: chooser.choices };
}

/** For `explain()`, which must not let a strategy seem to be at work where it is not. */
export function printStrategy(strategy: Strategy, choices: readonly Choice[]): string {
  const shows = ({ rule, parts }: Recipe): boolean => {
    if (strategy === 'fused') return rule === 'tile';
    if (strategy === 'multi-axis') return rule === 'tile' && parts.length > 1;
    return rule.startsWith(strategy) || (strategy === 'six-step' && rule === 'real-cooley-tukey');
  };
  const isIn = (recipe: Recipe): boolean => shows(recipe) || recipe.parts.some(isIn);
  const isUsed = strategy === 'stockham' || choices.some(({ recipe }) => isIn(recipe));
  return `strategy: ${strategy}${isUsed ? '' : ', which suits no part of this problem'}`;
}
