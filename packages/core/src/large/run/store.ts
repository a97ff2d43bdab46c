import type { HostArray } from '../../contract.js';

/** One loop of a copy. Its `stride` in the store is never negative, and its `step` in the chunk may be. */
export interface Dimension {
  readonly count: number;
  readonly stride: number;
  readonly step: number;
}

/** Scalars to copy, from `position` in a store and `at` in a chunk. The loops go from the shortest stride up. */
export interface Tile {
  readonly position: number;
  readonly at: number;
  readonly dimensions: readonly Dimension[];
}

/** A flat array of scalars, in memory or in a file. */
export interface Store {
  readonly memory?: HostArray;
  gather(tile: Tile, chunk: HostArray): void;
  scatter(tile: Tile, chunk: HostArray): void;
}

/** Visits the start of each run, where a run is all of the first `depth` loops. */
export function forEachRun(tile: Tile, depth: number, visit: (position: number, at: number) => void): void {
  const walk = (level: number, position: number, at: number): void => {
    const { count, stride, step } = tile.dimensions[level];
    for (let each = 0; each < count; each++) {
      if (level > depth) walk(level - 1, position + each * stride, at + each * step);
      else visit(position + each * stride, at + each * step);
    }
  };
  if (depth < tile.dimensions.length) walk(tile.dimensions.length - 1, tile.position, tile.at);
  else visit(tile.position, tile.at);
}

/** Below this many scalars a loop beats making a subarray to `set` from. */
const SHORTEST_BLOCK = 48;
const ONCE: Dimension = { count: 1, stride: 0, step: 0 };

export class MemoryStore implements Store {
  constructor(readonly memory: HostArray) {}

  gather(tile: Tile, chunk: HostArray): void {
    copyTile(tile, this.memory, chunk, true);
  }

  scatter(tile: Tile, chunk: HostArray): void {
    copyTile(tile, this.memory, chunk, false);
  }
}

function copyTile(tile: Tile, array: HostArray, chunk: HostArray, isGather: boolean): void {
  const [from, to] = isGather ? [array, chunk] : [chunk, array];
  const eachRun = (depth: number, copy: (source: number, target: number) => void): void =>
    forEachRun(tile, depth, isGather ? copy : (position, at) => copy(at, position));
  const [first = ONCE, second = ONCE] = tile.dimensions;
  if (first.stride === 1 && first.step === 1 && first.count >= SHORTEST_BLOCK) {
    eachRun(1, (source, target) => to.set(from.subarray(source, source + first.count), target));
    return;
  }
  const [read, write] = isGather ? (['stride', 'step'] as const) : (['step', 'stride'] as const);
  const [readsBy, writesBy, readsDown, writesDown] = [first[read], first[write], second[read], second[write]];
  eachRun(2, (source, target) => {
    for (let row = 0; row < second.count; row++) {
      let [reading, writing] = [source + row * readsDown, target + row * writesDown];
      for (let left = first.count; left > 0; left--, reading += readsBy, writing += writesBy)
        to[writing] = from[reading];
    }
  });
}
