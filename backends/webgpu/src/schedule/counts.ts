import type { Access, LogicalBuffer } from '@omnifft/core/backend';
import { iterationsOf } from '@omnifft/core/ir';
import { LINE_BYTES } from '../limits.js';
import { requestsOf, waysOf } from './banks.js';
import { type Standing, standingOf, type Turn } from './geometry.js';
import type { Dispatch, Step } from './steps.js';

/** What a dispatch costs on any device, found by following its threads. Tables are not counted. */
export interface Counts {
  /** Read and written in main memory. */
  readonly globalBytes: number;
  /** Of the bytes in the 128-byte lines that a workgroup touches, the share that it uses. */
  readonly lineUse: number;
  /** The most words that 32 neighbouring threads ask of one of 32 banks at once. */
  readonly conflictWays: number;
  /** The most scalars that a thread holds, not counting addresses. */
  readonly liveValues: number;
}

/** A dispatch with more workgroups than this is judged from this many, evenly spread. */
const GROUPS_FOLLOWED = 16;

/** In bytes: an element of a buffer in main memory, and a scalar in workgroup memory. */
export interface Sizes {
  elementOf(buffer: LogicalBuffer): number;
  readonly scalar: number;
}

export function countsOf(dispatch: Dispatch, sizes: Sizes): Counts {
  const { geometry, steps } = dispatch;
  const ways = steps.flatMap((step) =>
    'region' in step ? requestsOf(step.site, geometry).map((request) => waysOf(request, step.region)) : [],
  );
  return { ...trafficOf(dispatch, sizes), conflictWays: Math.max(1, ...new Set(ways)), liveValues: mostLive(steps) };
}

function trafficOf({ geometry, steps }: Dispatch, sizes: Sizes): Pick<Counts, 'globalBytes' | 'lineUse'> {
  const groups = Math.ceil(geometry.lines / geometry.linesPerGroup);
  const followed = Math.min(groups, GROUPS_FOLLOWED);
  let [moved, used, fetched, lines] = [0, 0, 0, 0];
  for (let sample = 0; sample < followed; sample++) {
    const group = Math.floor((sample * groups) / followed);
    lines += Math.min(geometry.linesPerGroup, geometry.lines - group * geometry.linesPerGroup);
    const standings = new Map<Turn, Standing[]>();
    const positionsOf = (turn: Turn, access: Access): number[] => {
      if (!standings.has(turn))
        standings.set(
          turn,
          Array.from({ length: geometry.threads }, (_, thread) => standingOf(geometry, turn, thread, group)),
        );
      return (standings.get(turn) as Standing[]).flatMap((standing) => standing.positionOf(access) ?? []);
    };

    for (const op of ['load', 'store']) {
      const touched = new Map<LogicalBuffer, number[]>();
      for (const step of steps) {
        if (step.op !== op || !('site' in step)) continue;
        const { turn, access } = step.site;
        touched.set(access.buffer, [...(touched.get(access.buffer) ?? []), ...positionsOf(turn, access)]);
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

function mostLive(steps: readonly Step[]): number {
  const literals = new Set(steps.flatMap((step) => (step.op === 'constant' ? step.outputs : [])));
  const live = new Set<number>();
  let most = 0;
  for (const { inputs, outputs } of steps.toReversed()) {
    for (const output of outputs) live.delete(output);
    for (const input of inputs) if (!literals.has(input)) live.add(input);
    most = Math.max(most, live.size);
  }
  return most;
}

export function describeDispatch(dispatch: Dispatch, number: number, sizes: Sizes): string {
  const { lines, linesPerGroup, threads } = dispatch.geometry;
  const { globalBytes, lineUse, conflictWays, liveValues } = countsOf(dispatch, sizes);
  return [
    `dispatch ${number + 1}: ${dispatch.outline}`,
    `  ${Math.ceil(lines / linesPerGroup)} workgroups of ${threads} threads, ${linesPerGroup} lines and ${sizes.scalar * dispatch.sharedWords} bytes`,
    `  ${globalBytes} global bytes, ${Math.floor(100 * lineUse)}% of each 128-byte line used, ${conflictWays}-way bank access, ${liveValues} live values a thread`,
  ].join('\n');
}
