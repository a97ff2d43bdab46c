import type { HostArray } from '@omnifft/core';

/** One loop of a strided copy. Its `stride` in the store is never negative, but its `step` in the chunk may be. */
export interface Dimension {
  readonly count: number;
  readonly stride: number;
  readonly step: number;
}

/**
 * A copy of scalars between a store, starting at `position`, and a chunk, starting at `at`. The loops are listed from
 * the smallest stride up.
 */
export interface StridedCopy {
  readonly position: number;
  readonly at: number;
  readonly dimensions: readonly Dimension[];
}

/** A flat array of scalars, in memory or in a file. */
export interface Store {
  readonly memory?: HostArray;
  gather(copy: StridedCopy, chunk: HostArray): void;
  scatter(copy: StridedCopy, chunk: HostArray): void;
}

/** Visits the start of each run, where a run is all of the first `depth` loops. */
export function forEachRun(copy: StridedCopy, depth: number, visit: (position: number, at: number) => void): void {
  const walk = (level: number, position: number, at: number): void => {
    const { count, stride, step } = copy.dimensions[level];
    for (let each = 0; each < count; each++) {
      if (level > depth) walk(level - 1, position + each * stride, at + each * step);
      else visit(position + each * stride, at + each * step);
    }
  };
  if (depth < copy.dimensions.length) walk(copy.dimensions.length - 1, copy.position, copy.at);
  else visit(copy.position, copy.at);
}

/** Below this many scalars a loop beats making a subarray to `set` from. */
const SHORTEST_BLOCK = 16;
const ONCE: Dimension = { count: 1, stride: 0, step: 0 };

export class MemoryStore implements Store {
  constructor(readonly memory: HostArray) {}

  gather(copy: StridedCopy, chunk: HostArray): void {
    copyInMemory(copy, this.memory, chunk, true);
  }

  scatter(copy: StridedCopy, chunk: HostArray): void {
    copyInMemory(copy, this.memory, chunk, false);
  }
}

function copyInMemory(copy: StridedCopy, array: HostArray, chunk: HostArray, isGather: boolean): void {
  const [from, to] = isGather ? [array, chunk] : [chunk, array];
  const eachRun = (depth: number, visit: (source: number, target: number) => void): void =>
    forEachRun(copy, depth, isGather ? visit : (position, at) => visit(at, position));
  const [first = ONCE, second = ONCE] = copy.dimensions;
  if (first.stride === 1 && first.step === 1 && first.count >= SHORTEST_BLOCK) {
    eachRun(1, (source, target) => to.set(from.subarray(source, source + first.count), target));
    return;
  }
  const loopOf = ({ count, stride, step }: Dimension): Loop =>
    isGather ? { count, read: stride, write: step } : { count, read: step, write: stride };
  const [inner, outer] = [loopOf(first), loopOf(second)];
  eachRun(2, (source, target) => copyPlane(from, source, to, target, inner, outer));
}

interface Loop {
  readonly count: number;
  readonly read: number;
  readonly write: number;
}

function copyPlane(from: HostArray, source: number, to: HostArray, target: number, inner: Loop, outer: Loop): void {
  const { count, read, write } = inner;
  for (let row = 0; row < outer.count; row++) {
    let reading = source + row * outer.read;
    let writing = target + row * outer.write;
    for (let left = count; left > 0; left--, reading += read, writing += write) to[writing] = from[reading];
  }
}
