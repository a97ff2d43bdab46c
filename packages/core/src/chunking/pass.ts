import type { HostArray } from '../math/ring.js';
import type { Plannable } from '../planner/plan.js';
import type { ArrayLayout } from '../problem/layout.js';
import type { View } from './view.js';

export interface PassOperand extends View {
  /**
   * The axes that every chunk holds whole. Along any other axis, if an input is longer than the output, neighbouring
   * chunks of that input overlap by the difference.
   */
  readonly whole: readonly number[];
  /** Whether a chunk of this array must be row-major on the device, whatever the order of the view's strides. */
  readonly isRowMajor?: boolean;
}

/**
 * The layouts of one chunk's arrays on a device. Each has its axes in the same memory order as the stored array that it
 * is copied from or to, unless its operand `isRowMajor`.
 */
export interface Chunk {
  readonly inputs: readonly ArrayLayout[];
  readonly output: ArrayLayout;
}

/**
 * The computation on one chunk. One program serves all the chunks of a pass, so values that differ among the chunks,
 * such as twiddles, are passed to it as an extra input, `factors`.
 */
export interface ChunkProblem extends Pick<Plannable, 'emit'> {
  readonly factors?: {
    readonly layout: ArrayLayout;
    /** Writes the factors for the chunk whose first output point is `start`. */
    fill(values: HostArray, start: readonly number[]): void;
  };
}

/** One trip of the data through a device, in chunks that are independent of each other. */
export interface ChunkPass {
  /** A description of the pass, for `explain()` and for progress reports. */
  readonly purpose: string;
  readonly inputs: readonly PassOperand[];
  readonly output: PassOperand;
  /** A chunk's length along each axis where the pass dictates it, by axis. */
  readonly lengths?: ReadonlyMap<number, number>;
  /**
   * The fewest points that a chunk should have along an axis where chunks overlap, so that the overlap does not take
   * most of the time. It overrides the size that the devices prefer.
   */
  readonly leastLength?: number;
  /** The most lines that a chunk should have, where a line takes so long that more would hold up the event loop. */
  readonly mostLines?: number;
  /** In the hybrid pipeline, whether the pass should run on a CPU or on a device across a bus, if there are both. */
  readonly place?: 'host' | 'device';
  problemFor(chunk: Chunk): ChunkProblem;
}

/** The constraints under which a problem is decomposed into passes. */
export interface ChunkLimits {
  /** The most scalars in one array of a chunk. */
  readonly capacity: number;
  /** The number of devices. Every pass should have at least this many chunks. */
  readonly devices: number;
  /** Whether the arrays are in memory and not on disk, so that writing scattered elements is cheap enough. */
  readonly mayScatter: boolean;
}

export function nameAxes(axes: readonly number[]): string {
  if (axes.length === 0) return 'no axis';
  return `${axes.length === 1 ? 'axis' : 'axes'} ${axes.toSorted((a, b) => a - b).join(', ')}`;
}
