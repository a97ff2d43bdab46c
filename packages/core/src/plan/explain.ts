import type { Backend, Program, Settings, Signal } from '../contract.js';
import type { PlanIR, Stage, Tile } from '../ir/nodes.js';
import { printPlan } from '../ir/print.js';
import { scalarsIn } from '../ir/region.js';
import { scalarBytes } from '../math/ring.js';
import { printRecipe } from '../planner/recipe.js';
import { type Drafted, draftPlan, printStrategy } from '../planner/strategies.js';
import type { Target } from '../planner/target.js';
import type { Problem } from '../problem/problem.js';

/** What was decided for a plan, layer by layer. */
export interface Design {
  readonly backend: Backend;
  readonly device: string;
  readonly why: string;
  /** Lines on the candidates, the measurements and the wisdom behind the choice. */
  readonly notes?: readonly string[];
  /** The caller did not choose the backend, so another backend's buffer is as good as a host array if it has a view. */
  readonly takesAnyView?: boolean;
  /** Stands between the plan and the backend's program. */
  readonly wrap?: (program: Program, ir: PlanIR) => Program;
  readonly problem: Problem;
  readonly target: Target;
  readonly settings: Settings;
  readonly signal?: Signal;
}

export function draftOf({ problem, target, settings }: Design): Drafted {
  return draftPlan(problem, target, settings.strategy);
}

/** A tile is one pass, unless it is large enough to hold tiles of its own. */
function passesOf(stages: readonly Stage[]): number {
  const holdsTiles = (stage: Stage): stage is Tile =>
    stage.kind === 'tile' && stage.stages.some(({ kind }) => kind === 'tile');
  return stages.reduce((total, stage) => total + (holdsTiles(stage) ? passesOf(stage.stages) : 1), 0);
}

export function explain(design: Design, program: Program): string {
  const { backend, device, why, notes = [], problem } = design;
  const { strategy } = design.settings;
  // Drafted again because a plan does not keep its IR, whose tables would double its memory.
  const { ir, choices } = draftOf(design);
  const [input, output] = [ir.inputs, ir.outputs].map((ports) =>
    ports.reduce((total, { buffer }) => total + scalarsIn(buffer) * scalarBytes(ir.arithmetic), 0),
  );
  const section = (title: string, text: string): string => `${title}:\n${text.replace(/^/gm, '  ')}`;
  return [
    `backend: ${backend.name} (${device}); ${why}`,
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

export function printSeconds(seconds: number): string {
  const [unit, scale] = seconds < 1e-3 ? ['µs', 1e6] : ['ms', 1e3];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}
