import type { LogicalBuffer, Stage } from '@omnifft/core/backend';
import { printLoop } from '@omnifft/core/ir';
import type { Layout } from './layout.js';
import type { VectorProgram } from './program.js';
import type { VectorStage } from './vectorise.js';

/** What the scheduler chose for each leaf and each buffer. */
interface Choices {
  readonly vectorised: ReadonlyMap<Stage, VectorStage>;
  readonly layoutOf: (buffer: LogicalBuffer) => Layout;
  readonly slotOf: ReadonlyMap<LogicalBuffer, number>;
}

/** The schedule as `explain()` prints it. */
export function describeSchedule(
  { constants, scratchBytes }: Pick<VectorProgram, 'constants' | 'scratchBytes'>,
  stages: readonly Stage[],
  choices: Choices,
): string {
  const total = (sizes: readonly number[]): number => sizes.reduce((sum, bytes) => sum + bytes, 0);
  const footprint = `bytes: ${total(constants.map(({ bytes }) => bytes))} of tables, ${total(scratchBytes)} of scratch`;
  return [...stages.flatMap((stage) => linesOf(stage, choices)), footprint].join('\n');
}

function linesOf(stage: Stage, choices: Choices): string[] {
  if (stage.kind === 'tile') {
    const inner = stage.stages.flatMap((nested) => linesOf(nested, choices));
    return [`for ${stage.loops.map(printLoop).join(' ')}`, ...inner.map((line) => `  ${line}`)];
  }
  const { vectorised, layoutOf, slotOf } = choices;
  const { groups, loops, lanes } = vectorised.get(stage) as VectorStage;
  const side = (isStore: boolean): string => {
    const buffers = new Set(groups.filter((group) => group.isStore === isStore).map(({ access }) => access.buffer));
    return [...buffers].map((buffer) => `${buffer.name} (${layoutOf(buffer)}, slot ${slotOf.get(buffer)})`).join(', ');
  };
  const nest = [...loops.map(printLoop), `${lanes.count} lanes along ${printLoop(lanes.loop)}`];
  const name = stage.kind === 'map' ? 'map' : `radix ${stage.point.extent}`;
  return [`${name}, ${nest.join(', ')}: ${side(false)} -> ${side(true)}`];
}
