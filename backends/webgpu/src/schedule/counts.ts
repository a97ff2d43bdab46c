import type { Access, LogicalBuffer } from '@omnifft/core/backend';
import { iterationsOf } from '@omnifft/core/ir';
import { LINE_BYTES } from '../limits.js';
import { requestsOf, waysOf } from './banks.js';
import { type IterationBlock, type ThreadCounters, threadCountersOf } from './geometry.js';
import type { Dispatch, Instruction } from './instructions.js';

/**
 * What a dispatch costs on any device, found by computing its threads' addresses on the host. Reads of tables are not
 * counted.
 */
export interface Counts {
  /** The bytes read and written in main memory. */
  readonly globalBytes: number;
  /** Of the bytes in the 128-byte lines that a workgroup touches, the share that it uses. */
  readonly lineUse: number;
  /** The most words that 32 neighbouring threads ask of one of 32 banks at once. */
  readonly conflictWays: number;
  /** The most scalars that a thread holds, not counting addresses. */
  readonly liveValues: number;
}

/** The traffic of a dispatch with more workgroups than this is estimated from this many, evenly spread. */
const GROUPS_FOLLOWED = 16;

/** The sizes in bytes of an element of a buffer in main memory, and of a scalar in workgroup memory. */
export interface Sizes {
  elementOf(buffer: LogicalBuffer): number;
  readonly scalar: number;
}

export function countsOf(dispatch: Dispatch, sizes: Sizes): Counts {
  const { geometry, instructions } = dispatch;
  const ways = instructions.flatMap((instruction) =>
    'layout' in instruction
      ? requestsOf(instruction.reference, geometry).map((request) => waysOf(request, instruction.layout))
      : [],
  );
  return {
    ...trafficOf(dispatch, sizes),
    conflictWays: Math.max(1, ...new Set(ways)),
    liveValues: mostLive(instructions),
  };
}

function trafficOf({ geometry, instructions }: Dispatch, sizes: Sizes): Pick<Counts, 'globalBytes' | 'lineUse'> {
  const groups = Math.ceil(geometry.lines / geometry.linesPerGroup);
  const followed = Math.min(groups, GROUPS_FOLLOWED);
  let [moved, used, fetched, lines] = [0, 0, 0, 0];
  for (let sample = 0; sample < followed; sample++) {
    const group = Math.floor((sample * groups) / followed);
    lines += Math.min(geometry.linesPerGroup, geometry.lines - group * geometry.linesPerGroup);
    const countersByBlock = new Map<IterationBlock, ThreadCounters[]>();
    const positionsOf = (block: IterationBlock, access: Access): number[] => {
      if (!countersByBlock.has(block))
        countersByBlock.set(
          block,
          Array.from({ length: geometry.threads }, (_, thread) => threadCountersOf(geometry, block, thread, group)),
        );
      return (countersByBlock.get(block) as ThreadCounters[]).flatMap((counters) => counters.positionOf(access) ?? []);
    };

    for (const op of ['load', 'store']) {
      const touched = new Map<LogicalBuffer, number[]>();
      for (const instruction of instructions) {
        if (instruction.op !== op || !('reference' in instruction)) continue;
        const { block, access } = instruction.reference;
        touched.set(access.buffer, [...(touched.get(access.buffer) ?? []), ...positionsOf(block, access)]);
      }
      for (const [buffer, positions] of touched) {
        const bytes = sizes.elementOf(buffer);
        moved += bytes * positions.length;
        used += bytes * new Set(positions).size;
        fetched += LINE_BYTES * new Set(positions.map((position) => Math.floor((position * bytes) / LINE_BYTES))).size;
      }
    }
  }
  return {
    globalBytes: Math.round((moved * iterationsOf(geometry.lineLoops)) / lines),
    lineUse: fetched > 0 ? used / fetched : 1,
  };
}

function mostLive(instructions: readonly Instruction[]): number {
  const literals = new Set(
    instructions.flatMap((instruction) => (instruction.op === 'constant' ? instruction.outputs : [])),
  );
  const live = new Set<number>();
  let most = 0;
  for (const { inputs, outputs } of instructions.toReversed()) {
    for (const output of outputs) live.delete(output);
    for (const input of inputs) if (!literals.has(input)) live.add(input);
    most = Math.max(most, live.size);
  }
  return most;
}

/** A dispatch's lines in `explain()`. */
export function describeDispatch(dispatch: Dispatch, number: number, sizes: Sizes): string {
  const { lines, linesPerGroup, threads } = dispatch.geometry;
  const { globalBytes, lineUse, conflictWays, liveValues } = countsOf(dispatch, sizes);
  return [
    `dispatch ${number + 1}: ${dispatch.outline}`,
    `  ${Math.ceil(lines / linesPerGroup)} workgroups of ${threads} threads, ${linesPerGroup} lines and ${sizes.scalar * dispatch.sharedWords} bytes`,
    `  ${globalBytes} global bytes, ${Math.floor(100 * lineUse)}% of each 128-byte line used, ${conflictWays}-way bank access, ${liveValues} live values a thread`,
  ].join('\n');
}
