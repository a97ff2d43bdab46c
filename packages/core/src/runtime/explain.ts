import type { Strategy } from '../contract/backend.js';
import type { Stage, Tile } from '../ir/nodes.js';
import { printPlan } from '../ir/print.js';
import { scalarsIn } from '../ir/region.js';
import { scalarBytes } from '../math/ring.js';
import type { Choice } from '../planner/chooser.js';
import { draftPlan } from '../planner/plan.js';
import type { Recipe } from '../planner/recipes/recipe.js';
import { printRecipe } from '../planner/recipes/recipe.js';
import type { BuiltProgram } from './built-program.js';
import type { PlanRequest } from './request.js';

/** Counts the passes over main memory. A tile stays in fast memory and is one pass, unless it holds tiles of its own. */
function passesOf(stages: readonly Stage[]): number {
  const holdsTiles = (stage: Stage): stage is Tile =>
    stage.kind === 'tile' && stage.stages.some(({ kind }) => kind === 'tile');
  return stages.reduce((total, stage) => total + (holdsTiles(stage) ? passesOf(stage.stages) : 1), 0);
}

/** The text of a plan's `explain()`. */
export function explain(
  { problem, verifier }: PlanRequest,
  { program, backendName, choice, whole }: BuiltProgram,
): string {
  const { why } = choice;
  const notes = [...(choice.notes ?? []), ...(verifier ? ['verified: it gave the expected result on noise'] : [])];
  if (!whole) return [`backend: ${backendName}; ${why}`, ...notes, program.describe()].join('\n');
  const { device, planner } = whole;
  const { strategy } = planner;
  const { ir, choices } = draftPlan(problem, planner);
  const [input, output] = [ir.inputs, ir.outputs].map((ports) =>
    ports.reduce((total, { buffer }) => total + scalarsIn(buffer) * scalarBytes(ir.arithmetic), 0),
  );
  const section = (title: string, text: string): string => `${title}:\n${text.replace(/^/gm, '  ')}`;
  return [
    `backend: ${backendName} (${device}); ${why}`,
    ...notes,
    `problem: ${problem.summary}`,
    ...(strategy ? [printStrategy(strategy, choices)] : []),
    ...choices.map(({ purpose, recipe }) => `recipe for ${purpose}: ${printRecipe(recipe)}`),
    `passes over memory: ${passesOf(ir.stages)}`,
    `bytes: ${input} in, ${output} out`,
    section('plan IR', printPlan(ir)),
    section('schedule', program.describe()),
  ].join('\n');
}

/** Says so if no recipe follows the strategy, since it would otherwise seem to be at work. */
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
