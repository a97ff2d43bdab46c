import type { Access, Index, Leaf, Loop, Tile } from '@omnifft/core/backend';
import { iterationsOf, loadsIn, storesIn, strideOf } from '@omnifft/core/ir';
import { BANKS, LINE_BYTES, type Limits, POINTS_PER_THREAD } from '../limits.js';

/**
 * How a tile's iterations, which are called its lines, are shared among workgroups and threads. A workgroup takes
 * consecutive lines.
 */
export interface Geometry {
  /** The tile's loops, slowest first. */
  readonly lineLoops: readonly Loop[];
  readonly lines: number;
  readonly linesPerGroup: number;
  readonly threadsPerLine: number;
  readonly threads: number;
  /**
   * Present if threads take their lines once for each of `count` channels, in turn. The channel is the slowest digit of
   * the counter of `loop`, or the fastest if the channels `areLast`, and `lines` counts the lines of one channel.
   */
  readonly channels?: { readonly loop: Loop; readonly count: number; readonly areLast: boolean };
}

/**
 * Consecutive iterations of a leaf that a line's threads run side by side: the nth thread runs iteration `start` + n. A
 * leaf with more iterations than a line has threads takes several blocks.
 */
export interface IterationBlock {
  /** The leaf's loops, slowest first. */
  readonly loops: readonly Loop[];
  readonly start: number;
  /** Neighbouring threads take neighbouring lines, instead of neighbouring iterations of one line. */
  readonly linesFastest: boolean;
}

const PREFERRED_THREADS = 128;
/** This many neighbouring threads, each with one complex value, use a whole 32-byte sector of memory. */
const SECTOR_THREADS = 4;

function outsideAccesses(tile: Tile, accesses: readonly Access[]): Access[] {
  return accesses.filter(({ buffer }) => !tile.locals.includes(buffer));
}

/**
 * How far apart in memory neighbouring iterations of a loop are, on a logarithmic scale. A distance within one cache
 * line counts twice, since that is where it decides whether accesses coalesce.
 */
function distanceOf(loop: Loop, accesses: readonly Access[]): number {
  const stepOf = ({ index, gather }: Access): number =>
    Math.abs(strideOf(index, loop) + (gather ? gather.stride * strideOf(gather.index, loop) : 0));
  const scaled = (step: number): number => Math.log2((1 + step) * (1 + Math.min(step, LINE_BYTES / 8)));
  return accesses.reduce((total, access) => total + scaled(stepOf(access)), 0);
}

function slowestFirst(loops: readonly Loop[], accesses: readonly Access[]): Loop[] {
  return loops.toSorted((a, b) => distanceOf(b, accesses) - distanceOf(a, accesses));
}

/**
 * Whether the tile's lines are columns of memory, that is, closer to each other than the leaf's own iterations and
 * points are.
 */
function hasColumns(leaf: Leaf, lineLoops: readonly Loop[], accesses: readonly Access[], limits: Limits): boolean {
  if (limits.without?.includes('coalescing')) return false;
  const fastest = lineLoops.at(-1);
  const own = [...leaf.loops, ...(leaf.kind === 'butterfly' ? [leaf.point] : [])];
  return (
    fastest !== undefined &&
    own.length > 0 &&
    own.every((loop) => distanceOf(fastest, accesses) < distanceOf(loop, accesses))
  );
}

/** The geometries to try, from the most lines to a workgroup down to one. */
export function geometriesOf(tile: Tile, leaves: readonly Leaf[], limits: Limits): Geometry[] {
  const outside = outsideAccesses(tile, [...loadsIn(tile), ...storesIn(tile)]);
  const lineLoops = slowestFirst(tile.loops, outside);
  const lines = iterationsOf(lineLoops);

  const butterflies = leaves.flatMap((leaf) =>
    leaf.kind === 'butterfly' ? [{ radix: leaf.point.extent, count: iterationsOf(leaf.loops) }] : [],
  );
  const { pointsPerThread = POINTS_PER_THREAD } = limits;
  const needed = butterflies.map(({ radix, count }) => Math.ceil(count / Math.floor(pointsPerThread / radix)));
  const coalescing = Math.min(SECTOR_THREADS, ...butterflies.map(({ count }) => count));
  const columnBytes = leaves.flatMap((leaf) => {
    const accesses = outsideAccesses(tile, [...loadsIn(leaf), ...storesIn(leaf)]);
    return hasColumns(leaf, lineLoops, accesses, limits) ? accesses.map(({ buffer }) => 4 * buffer.components) : [];
  });
  const leastLines = Math.min(lines, Math.max(1, LINE_BYTES / Math.min(...columnBytes)));
  const wanted = Math.max(butterflies.length > 0 ? coalescing : 1, ...needed);

  const geometries: Geometry[] = [];
  // A tile of one leaf has one thread for each line, so its lines share a workgroup even with packing switched off.
  const packs = leaves.length === 1 || !limits.without?.includes('packing');
  const preferred = !packs ? 1 : 2 ** Math.floor(Math.log2(Math.min(PREFERRED_THREADS, limits.threads) / wanted));
  for (let count = Math.min(lines, Math.max(leastLines, preferred)); count >= 1; count = Math.floor(count / 2)) {
    const threadsPerLine = Math.min(wanted, Math.max(1, Math.floor(limits.threads / count)));
    geometries.push({ lineLoops, lines, linesPerGroup: count, threadsPerLine, threads: count * threadsPerLine });
  }
  return geometries;
}

/**
 * The iteration blocks of each leaf. A leaf that touches main memory orders its threads so that their accesses
 * coalesce. Any other keeps the order of the leaf before it, so that fewer values change threads.
 */
export function iterationBlocksOf(
  tile: Tile,
  leaves: readonly Leaf[],
  { lineLoops, threadsPerLine }: Geometry,
  limits: Limits,
): IterationBlock[][] {
  let linesFastest = false;
  return leaves.map((leaf) => {
    const outside = outsideAccesses(tile, [...loadsIn(leaf), ...storesIn(leaf)]);
    if (outside.length > 0) linesFastest = hasColumns(leaf, lineLoops, outside, limits);
    const loops = slowestFirst(leaf.loops, outside.length > 0 ? outside : loadsIn(leaf));
    const length = Math.ceil(iterationsOf(loops) / threadsPerLine);
    return Array.from({ length }, (_, block) => ({ loops, start: block * threadsPerLine, linesFastest }));
  });
}

/**
 * The loop counters of one thread in one iteration block. This is the host's model of what the shader's `Indexing`
 * computes.
 */
export interface ThreadCounters {
  readonly lineInGroup: number;
  valueOf(index: Index): number;
  /** The position in the buffer, or undefined if the thread is idle or a guard fails. */
  positionOf(access: Access): number | undefined;
}

export function threadCountersOf(geometry: Geometry, block: IterationBlock, thread: number, group = 0): ThreadCounters {
  const { linesPerGroup, threadsPerLine } = geometry;
  const lineInGroup = block.linesFastest ? thread % linesPerGroup : Math.floor(thread / threadsPerLine);
  const iteration = block.start + (block.linesFastest ? Math.floor(thread / linesPerGroup) : thread % threadsPerLine);
  const line = group * linesPerGroup + lineInGroup;
  const active = line < geometry.lines && iteration < iterationsOf(block.loops);

  const values = new Map<Loop, number>();
  let rest = line * iterationsOf(block.loops) + iteration;
  for (const loop of [...geometry.lineLoops, ...block.loops].reverse()) {
    values.set(loop, rest % loop.extent);
    rest = Math.floor(rest / loop.extent);
  }
  const at = ({ offset, terms }: Index): number =>
    terms.reduce((total, { loop, stride }) => total + stride * (values.get(loop) as number), offset);
  return {
    lineInGroup,
    valueOf: at,
    positionOf({ index, guards, gather }) {
      if (!active || guards.some((guard) => at(guard.index) < 0 || at(guard.index) >= guard.limit)) return undefined;
      return at(index) + (gather ? gather.stride * gather.table.values()[at(gather.index)] : 0);
    },
  };
}

/** A workgroup's threads in warps, the sets that access workgroup memory at the same time. */
export function warpsOf({ threads }: Geometry): number[][] {
  return Array.from({ length: Math.ceil(threads / BANKS) }, (_, warp) =>
    Array.from({ length: Math.min(BANKS, threads - warp * BANKS) }, (_, lane) => warp * BANKS + lane),
  );
}
