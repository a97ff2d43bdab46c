import type { LogicalBuffer, Loop, Scalar } from '@omnifft/core/backend';
import { roundUp } from '@omnifft/core/backend';
import { indexesOfAccess, modulo } from '@omnifft/core/internal';
import { strideOf } from '@omnifft/core/ir';
import type { Group, Member } from './groups.js';

/**
 * How a complex buffer lies in memory. 'blocked' alternates a vector of real parts with one of imaginary parts, and
 * 'planar' keeps all the real parts first: both load with no shuffle. Only 'blocked' needs aligned accesses.
 */
export type Layout = 'blocked' | 'planar' | 'interleaved';
export const LAYOUTS: readonly Layout[] = ['blocked', 'planar', 'interleaved'];

/** The loop whose iterations fill the lanes. It has one iteration if a stage has nothing to vectorise. */
export interface Lanes {
  readonly loop: Loop;
  readonly count: number;
  /** Shuffles that interleave or transpose stay within runs of this many lanes. */
  readonly segment: number;
}

/** Values that are adjacent in memory for each lane. Their number is a power of two. */
export interface Run {
  /** In scalars. */
  readonly offset: number;
  readonly scalars: readonly Scalar[];
}

/** A group's addresses, in scalars. */
export interface Placement {
  /** Scalars for each element that the loops step over. */
  readonly pitch: number;
  readonly laneStride: number;
  /** Each lane has a guard or a gathered position of its own. */
  readonly divergent: boolean;
  /** The most values in a run. */
  readonly longest: number;
  offsetOf(member: Member): number;
}

/** Padding between the real and imaginary planes, in scalars. Planes a power of two apart would share cache sets. */
const PLANE_GAP = 80;

/** The scalars from the real part of an element to its imaginary part, in the 'planar' layout. */
export function planeOf(buffer: LogicalBuffer): number {
  return roundUp(buffer.length, 16) + PLANE_GAP;
}

/** The number of scalars that a buffer occupies in a layout, padding included. */
export function scalarsFor(buffer: LogicalBuffer, layout: Layout, lanes: number): number {
  if (layout === 'planar') return 2 * planeOf(buffer);
  return buffer.components * roundUp(buffer.length, layout === 'blocked' ? lanes : 1);
}

/** The scalars from one element to the next, and where each separate part of the buffer starts. */
export function planesOf(buffer: LogicalBuffer, layout: Layout): { pitch: number; starts: number[] } {
  return layout === 'planar' ? { pitch: 1, starts: [0, planeOf(buffer)] } : { pitch: buffer.components, starts: [0] };
}

/** The number of lanes that hold data, which is less than a whole vector if the lane loop is short. */
export function activeLanes({ loop, count }: Lanes): number {
  return Math.min(loop.extent, count);
}

/**
 * Works out where a group's values lie under a layout. Returns undefined if the accesses are not aligned as the
 * 'blocked' layout requires.
 */
export function place({ access, members }: Group, layout: Layout, lanes: Lanes): Placement | undefined {
  const { buffer, index, gather } = access;
  const { loop, count, segment } = lanes;
  const stride = strideOf(index, loop);
  const divergent = indexesOfAccess(access).some((other, at) => at > 0 && strideOf(other, loop) !== 0);
  const { pitch, starts } = planesOf(buffer, layout);
  let laneStride = pitch * stride;
  let offsetOf = ({ offset, component }: Member): number => pitch * offset + component * (starts[1] ?? 1);

  if (layout === 'blocked') {
    const inBlock = stride === 1 && loop.extent % count === 0 && members.every(({ offset }) => offset % count === 0);
    const steps = index.terms.filter((term) => !inBlock || term.loop !== loop).map((term) => term.stride);
    if ([...steps, gather?.stride ?? 0].some((step) => step % count !== 0)) return undefined;
    if (inBlock) laneStride = 1;
    offsetOf = ({ offset, component }) => 2 * offset - modulo(offset, count) + component * count;
  }

  const alone = activeLanes(lanes) === 1 || (laneStride === 0 && !divergent);
  const longest = alone ? 1 : Math.min(segment, divergent && gather ? count : Math.abs(laneStride) || count);
  return { pitch, laneStride, divergent, longest, offsetOf };
}

/** Divides a group's members into runs that are adjacent in memory, so that each run can be moved together. */
export function runsOf({ members }: Group, { longest, offsetOf }: Placement): Run[] {
  const singles = members.map((member) => ({ offset: offsetOf(member), scalars: [member.scalar] }));
  if (longest === 1) return singles;
  singles.sort((a, b) => a.offset - b.offset);
  const runs: Run[] = [];
  for (let start = 0; start < singles.length; ) {
    const run = singles[start];
    let size = 1;
    while (2 * size <= longest && singles[start + 2 * size - 1]?.offset === run.offset + 2 * size - 1) size *= 2;
    for (let at = 1; at < size; at++) run.scalars.push(singles[start + at].scalars[0]);
    runs.push(run);
    start += size;
  }
  return runs;
}

/**
 * True if the lanes' runs of `size` values follow one another in memory, upward or downward, so that whole vectors can
 * load or store them.
 */
export function isPacked({ laneStride, divergent }: Placement, size: number, lanes: Lanes): boolean {
  return !divergent && Math.abs(laneStride) === size && activeLanes(lanes) === lanes.count;
}

/** Roughly the instructions that one iteration spends on a group. */
export function moveCost(group: Group, layout: Layout, lanes: Lanes): number {
  const placement = place(group, layout, lanes);
  if (!placement) return Infinity;
  const { laneStride, divergent, longest } = placement;
  const costOf = (size: number): number => {
    if (laneStride === 0 && !divergent) return 1;
    const shuffles = size * Math.log2(size);
    if (isPacked(placement, size, lanes)) return shuffles + size * (laneStride < 0 ? 2 : 1);
    return shuffles + activeLanes(lanes) * ((size < lanes.count ? 1.5 : 1) + (divergent ? 1 : 0));
  };
  if (longest === 1) return group.members.length * costOf(1);
  return runsOf(group, placement).reduce((cost, { scalars }) => cost + costOf(scalars.length), 0);
}
