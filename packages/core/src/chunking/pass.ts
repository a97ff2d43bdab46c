import type { HostArray } from '../math/ring.js';
import type { Plannable } from '../planner/plan.js';
import type { ArrayLayout } from '../problem/layout.js';
import type { View } from './view.js';

export interface PassOperand extends View {
  /** The axes that every chunk holds all of. On another, an input that is longer than the output overlaps its chunks. */
  readonly whole: readonly number[];
}

/** The arrays of one chunk on a device, each with its axes in the order of the memory that it is copied from or to. */
export interface Chunk {
  readonly inputs: readonly ArrayLayout[];
  readonly output: ArrayLayout;
}

/** One program serves all the chunks of a pass, so whatever differs among them is an input. */
export interface ChunkProblem extends Pick<Plannable, 'emit'> {
  readonly factors?: {
    readonly layout: ArrayLayout;
    /** For the chunk whose first point this is. */
    fill(values: HostArray, start: readonly number[]): void;
  };
}

/** One trip of the data through a device, in chunks that are independent of each other. */
export interface ChunkPass {
  /** For people. */
  readonly purpose: string;
  readonly inputs: readonly PassOperand[];
  readonly output: PassOperand;
  /** A chunk's length on the axes where there is no choice. */
  readonly lengths?: ReadonlyMap<number, number>;
  /** In the hybrid pipeline: whether it is for a CPU or for a device across a bus, where there are both. */
  readonly place?: 'host' | 'device';
  problemFor(chunk: Chunk): ChunkProblem;
}

/** What passes are made for. */
export interface ChunkLimits {
  /** The most scalars in one array of a chunk. */
  readonly capacity: number;
  /** Every pass should have a chunk for each. */
  readonly devices: number;
  /** The arrays are in memory, where elements far apart are cheap enough to write one at a time. */
  readonly mayScatter: boolean;
}

export function nameAxes(axes: readonly number[]): string {
  if (axes.length === 0) return 'no axis';
  return `${axes.length === 1 ? 'axis' : 'axes'} ${axes.toSorted((a, b) => a - b).join(', ')}`;
}
