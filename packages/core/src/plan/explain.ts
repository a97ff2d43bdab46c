import type { Backend, Program, Settings, Signal } from '../contract.js';
import type { Stage, Tile } from '../ir/nodes.js';
import { printPlan } from '../ir/print.js';
import { scalarsIn } from '../ir/region.js';
import { scalarBytes } from '../math/ring.js';
import { emitPlan } from '../planner/emit.js';
import { printRecipe, type Recipe } from '../planner/recipe.js';
import { stepsOf } from '../planner/steps.js';
import type { Problem } from '../problem/problem.js';

/** What was decided for a plan, layer by layer. */
export interface Design {
  readonly backend: Backend;
  readonly device: string;
  readonly why: string;
  readonly problem: Problem;
  readonly recipes: readonly Recipe[];
  readonly settings: Settings;
  readonly signal?: Signal;
}

/** A tile is one pass, unless it is large enough to hold tiles of its own. */
function passesOf(stages: readonly Stage[]): number {
  const holdsTiles = (stage: Stage): stage is Tile =>
    stage.kind === 'tile' && stage.stages.some(({ kind }) => kind === 'tile');
  return stages.reduce((total, stage) => total + (holdsTiles(stage) ? passesOf(stage.stages) : 1), 0);
}

export function explain({ backend, device, why, problem, recipes }: Design, program: Program): string {
  // Emitted again because a plan does not keep its IR, whose tables would double its memory.
  const ir = emitPlan(problem, recipes);
  const { form, direction, shape, axes, arithmetic, scale } = problem;
  const [input, output] = [ir.inputs, ir.outputs].map((ports) =>
    ports.reduce((total, { buffer }) => total + scalarsIn(buffer) * scalarBytes(arithmetic), 0),
  );
  const section = (title: string, text: string): string => `${title}:\n${text.replace(/^/gm, '  ')}`;
  return [
    `backend: ${backend.name} (${device}); ${why}`,
    `problem: ${direction === 1 ? 'forward' : 'inverse'} ${form} ${arithmetic.kind}, shape [${shape.join(', ')}], axes [${axes.join(', ')}], scale ${scale}`,
    ...stepsOf(problem).map(({ axis }, step) => `recipe for axis ${axis}: ${printRecipe(recipes[step])}`),
    `passes over memory: ${passesOf(ir.stages)}`,
    `bytes: ${input} in, ${output} out`,
    section('plan IR', printPlan(ir)),
    section('schedule', program.describe()),
  ].join('\n');
}
