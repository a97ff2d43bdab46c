import type { Target } from '@omnifft/core/backend';
import { isPrime } from '@omnifft/core/internal';
import type { Optimisation } from './optimisations.js';

/** What the schedule may assume of a device. */
export interface Limits {
  /** The most threads in a workgroup. */
  readonly threads: number;
  /** The size of workgroup memory. A device gives it in 32-bit words, and `Lowering` converts it to scalars. */
  readonly sharedWords: number;
  /** The range of subgroup sizes that the device may use. Absent if it has no subgroups. */
  readonly subgroups?: { readonly least: number; readonly most: number };
  /** Its WGSL has the builtin `subgroup_id`. */
  readonly hasSubgroupIds?: boolean;
  /** The device has `shader-f16`. */
  readonly hasHalves?: boolean;
  /** The products that its subgroup matrices can take. Absent if the device lacks that feature. */
  readonly matrixShapes?: readonly MatrixShape[];
  /** Why its subgroup matrices must not even be probed. */
  readonly matrixDefect?: string;
  /** The most points that a thread holds, if that is not `POINTS_PER_THREAD`. */
  readonly pointsPerThread?: number;
  /** The optimisations that are switched off. */
  readonly without?: readonly Optimisation[];
}

/** WebGPU's `GPUSubgroupMatrixConfig`: an M×K matrix times a K×N one. */
export interface MatrixShape {
  readonly componentType: string;
  readonly resultComponentType: string;
  readonly M: number;
  readonly N: number;
  readonly K: number;
}

/** The most points of a line that one thread holds in registers. */
export const POINTS_PER_THREAD = 16;
/** The size of a cache line of main memory, as the schedule models it. */
export const LINE_BYTES = 128;
/** The banks of workgroup memory, and the threads in a warp, as the schedule models them. */
export const BANKS = 32;
/** The workgroups in one dimension of a dispatch that every device allows. */
export const GRID_WIDTH = 65535;
/**
 * A larger workgroup, whose threads each hold `POINTS_PER_THREAD` points, would take so many registers that only one
 * would fit on a compute unit.
 */
export const MOST_THREADS = 256;

const RADICES = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const COMPLEX_BYTES = 8;

/**
 * What the planner is told of a device. The costs rank memory traffic first, then exchanges between threads, and
 * arithmetic last, as time on a GPU does.
 */
export function targetFor({ threads, sharedWords, without }: Limits, fused: boolean): Target {
  // A tile's values live in registers. They can cross workgroup memory one component at a time, so a tile needs only
  // one word of that memory for each point.
  const points = Math.min(POINTS_PER_THREAD * threads, sharedWords);
  const width = LINE_BYTES / COMPLEX_BYTES;
  const tile = {
    contiguous: points,
    convolution: points,
    strided: points / width,
    factor: points / width,
    width,
    nests: false,
  };
  return {
    radices: without?.includes('radices') ? narrowedRadices(RADICES, 4) : RADICES,
    tile: fused && !without?.includes('fusion') ? tile : undefined,
    memoryCost: 100,
    passCost({ radix, real, irregular, readRun }) {
      // A thread that reads a whole row by itself uses 8 bytes of each 32-byte sector at a time, which wastes
      // bandwidth.
      const uncoalesced = readRun < 4 && radix > 8 ? 20 : 0;
      return (10 + radix / 4 + uncoalesced) * (real ? 0.5 : 1) + (irregular ? 5 : 0);
    },
  };
}

/** Drops the composite radices above `largest`. Every prime stays, since the alternative to one is a convolution. */
export function narrowedRadices(radices: readonly number[], largest: number): number[] {
  return radices.filter((radix) => radix <= largest || isPrime(radix));
}
