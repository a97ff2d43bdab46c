import { FFTError } from '@omnifft/core';
import type { Access, LogicalBuffer, Loop, Port } from '@omnifft/core/backend';
import { keepOutputsFinal, strideOf } from '@omnifft/core/ir';
import type { Dispatch, Instruction } from './instructions.js';
import type { Schedule } from './schedule.js';

const touches = (op: 'load' | 'store', buffer: LogicalBuffer) => (instruction: Instruction) =>
  instruction.op === op && instruction.reference.access.buffer === buffer;

/**
 * Sends an output's results to `texels`, which cannot be read. A plan may keep intermediate values in its output, so the
 * stores that it reads again still go to the output's buffer. Dispatches that do not change are returned as they are.
 */
export function storingTo(texels: LogicalBuffer, output: Port, { plan, dispatches }: Schedule): Dispatch[] {
  const [isLoad, isStore] = [touches('load', output.buffer), touches('store', output.buffer)];
  const lastReader = dispatches.findLastIndex(({ instructions }) => instructions.some(isLoad));
  // That rewrite adds a stage only if some result is stored before the output is last read.
  const endsByStoringAll = keepOutputsFinal({ ...plan, outputs: [output] }).stages.length === plan.stages.length;
  return dispatches.map((dispatch, at) => {
    if (!dispatch.instructions.some(isStore) || (at < lastReader && endsByStoringAll)) return dispatch;
    const lastLoad = at < lastReader ? Infinity : dispatch.instructions.findLastIndex(isLoad);
    const instructions = dispatch.instructions.flatMap((instruction, position) => {
      if (instruction.op !== 'store' || !isStore(instruction)) return instruction;
      const { block, access } = instruction.reference;
      const moved = { ...instruction, reference: { block, access: { ...access, buffer: texels } } };
      return position < lastLoad ? [instruction, moved] : moved;
    });
    return { ...dispatch, instructions };
  });
}

/**
 * A texel can only be stored whole. So a dispatch that stores channels to `texels` has its threads take one line through
 * each channel in turn, instead of giving the channels to different threads.
 */
export function byChannels(dispatch: Dispatch, texels: LogicalBuffer, count: number, areLast: boolean): Dispatch {
  const { geometry, instructions } = dispatch;
  const stores = instructions.flatMap((each) =>
    each.op === 'store' && each.reference.access.buffer === texels ? each.reference.access : [],
  );
  if (stores.length === 0) return dispatch;
  const stepsThroughChannels = (loop: Loop, { index, guards }: Access): boolean => {
    if (loop.extent % count !== 0 || guards.some((guard) => strideOf(guard.index, loop) !== 0)) return false;
    if (!areLast) return strideOf(index, loop) * loop.extent === texels.length;
    const others = index.terms.filter((term) => term.loop !== loop).map(({ stride }) => stride);
    return strideOf(index, loop) === 1 && [index.offset, ...others].every((part) => part % count === 0);
  };
  const loop = geometry.lineLoops.find((each) => stores.every((access) => stepsThroughChannels(each, access)));
  const { channels: chosen = { loop, count, areLast } } = geometry;
  if (!loop || chosen.loop !== loop || chosen.count !== count || chosen.areLast !== areLast) {
    const reason = `the ${areLast ? 'last' : 'first'} axis of the output is the texture's channels, so it must be a batch`;
    throw new FFTError('INVALID_ARGUMENT', `${reason}; leave it out of the plan's axes`);
  }
  if (geometry.channels) return dispatch;
  return { ...dispatch, geometry: { ...geometry, lines: geometry.lines / count, channels: { loop, count, areLast } } };
}
