import { FFTError } from '@omnifft/core';
import type { LogicalBuffer, PlanIR } from '@omnifft/core/backend';
import { texelsFor } from './gl/grid.js';
import type { Source } from './shader/bindings.js';
import { type Gather, gatherOf } from './shader/gather.js';
import { type Constants, Tables } from './shader/tables.js';
import type { Workarounds } from './shader/workarounds.js';

/** One stage: a draw for each buffer that it writes. */
export interface Step {
  readonly gathers: readonly Gather[];
  /** The buffers that nothing needs afterwards. */
  readonly finished: readonly LogicalBuffer[];
}

export interface Schedule {
  readonly steps: readonly Step[];
  readonly constants: readonly Constants[];
  /** The number of elements in the longest buffer or table. */
  readonly longest: number;
  /** The most that a run holds at once, with the constants and a resident array for each port. */
  readonly peakTexels: number;
  /** How many a run draws. */
  readonly drawnTexels: number;
}

export const isConstant = (source: Source): source is Constants => 'values' in source;

const texelsIn = (sources: Iterable<Source>): number =>
  [...sources].reduce((total, { length }) => total + texelsFor(length), 0);

/** Turns a plan into draws, without touching a device or computing a table. */
export function scheduleOf(plan: PlanIR, maxTexels: number, workarounds: Workarounds = {}): Schedule {
  const tables = new Tables();
  const stages = plan.stages.map((stage) => {
    if (stage.kind === 'tile') throw new FFTError('UNSUPPORTED', 'the plan has a tile; WebGL runs only flat stages');
    const targets = new Set(stage.writes.map(({ access }) => access.buffer));
    return [...targets].map((target) => gatherOf(stage, target, tables, workarounds));
  });

  const lastUse = new Map(
    stages.flatMap((gathers, at) => gathers.flatMap(({ sources }) => sources.map((source) => [source, at] as const))),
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
  const steps = stages.map((gathers, at) => ({
    gathers,
    finished: releasable.filter((buffer) => lastUse.get(buffer) === at),
  }));

  const live = new Set(plan.inputs.map(({ buffer }) => buffer));
  let [peak, drawnTexels] = [0, 0];
  for (const { gathers, finished } of steps) {
    const targets = gathers.map(({ target }) => target);
    peak = Math.max(peak, texelsIn(live) + texelsIn(targets));
    drawnTexels += texelsIn(targets);
    for (const target of targets) live.add(target);
    for (const buffer of finished) live.delete(buffer);
  }
  return { steps, constants, longest, peakTexels: peak + texelsIn(constants) + texelsIn(ports), drawnTexels };
}
