import { FFTError } from '@omnifft/core';
import type { LogicalBuffer, PlanIR } from '@omnifft/core/backend';
import { texelsFor } from './gl/grid.js';
import type { Source } from './shader/bindings.js';
import { type Draw, drawOf } from './shader/draw.js';
import { type ConstantTable, Tables } from './shader/tables.js';
import type { Workarounds } from './shader/workarounds.js';

/** One stage: a draw for each buffer that it writes. */
export interface StageDraws {
  readonly draws: readonly Draw[];
  /** The buffers that no later stage needs, whose textures are deleted after this stage. */
  readonly released: readonly LogicalBuffer[];
}

export interface Schedule {
  readonly stages: readonly StageDraws[];
  readonly constants: readonly ConstantTable[];
  /** The number of elements in the longest buffer or table. */
  readonly longest: number;
  /**
   * The most texels that are allocated at once during a run, including the tables and a resident buffer for each port.
   */
  readonly peakTexels: number;
  /** The number of texels that one run draws, as a measure of how long the run takes. */
  readonly drawnTexels: number;
}

export const isConstant = (source: Source): source is ConstantTable => 'values' in source;

const texelsIn = (sources: Iterable<Source>): number =>
  [...sources].reduce((total, { length }) => total + texelsFor(length), 0);

/** Turns a plan into draws, without touching a device or computing a table. */
export function scheduleOf(plan: PlanIR, maxTexels: number, workarounds: Workarounds = {}): Schedule {
  const tables = new Tables();
  const drawsByStage = plan.stages.map((stage) => {
    if (stage.kind === 'tile') throw new FFTError('UNSUPPORTED', 'the plan has a tile; WebGL runs only flat stages');
    const targets = new Set(stage.writes.map(({ access }) => access.buffer));
    return [...targets].map((target) => drawOf(stage, target, tables, workarounds));
  });

  const lastUse = new Map(
    drawsByStage.flatMap((draws, at) => draws.flatMap(({ sources }) => sources.map((source) => [source, at] as const))),
  );
  const longest = Math.max(...[...lastUse.keys()].map(({ length }) => length));
  if (longest > maxTexels) {
    throw new FFTError(
      'TOO_LARGE',
      `the plan needs a texture of ${longest} elements; this context's limit is ${maxTexels}`,
    );
  }
  const constants = [...lastUse.keys()].filter(isConstant);
  const ports = [...plan.inputs, ...plan.outputs].map(({ buffer }) => buffer);
  const releasable = [...plan.inputs.map(({ buffer }) => buffer), ...plan.temporaries];
  const stages = drawsByStage.map((draws, at) => ({
    draws,
    released: releasable.filter((buffer) => lastUse.get(buffer) === at),
  }));

  const live = new Set(plan.inputs.map(({ buffer }) => buffer));
  let [peak, drawnTexels] = [0, 0];
  for (const { draws, released } of stages) {
    const targets = draws.map(({ target }) => target);
    peak = Math.max(peak, texelsIn(live) + texelsIn(targets));
    drawnTexels += texelsIn(targets);
    for (const target of targets) live.add(target);
    for (const buffer of released) live.delete(buffer);
  }
  return { stages, constants, longest, peakTexels: peak + texelsIn(constants) + texelsIn(ports), drawnTexels };
}
