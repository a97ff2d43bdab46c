import type { Target } from '@omnifft/core/backend';
import { isPrime } from '@omnifft/core/internal';
import type { Optimisation } from './optimisations.js';

/** What the schedule may assume of a device. */
export interface Limits {
  readonly threads: number;
  /** Workgroup memory, in words that hold one scalar each. */
  readonly sharedWords: number;
  /** Absent if the device has no subgroups. */
  readonly subgroups?: { readonly least: number; readonly most: number };
  /** The device has `shader-f16`. */
  readonly hasHalves?: boolean;
  /** The products that its subgroup matrices can take. Absent if the device lacks that feature. */
  readonly matrixShapes?: readonly MatrixShape[];
  /** Why its subgroup matrices must not even be probed. */
  readonly matrixDefect?: string;
  /** The most points that a thread holds, if that is not `POINTS_PER_THREAD`. */
  readonly pointsPerThread?: number;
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

export const POINTS_PER_THREAD = 16;
export const LINE_BYTES = 128;
export const BANKS = 32;
/** The workgroups in one dimension of a dispatch that every device allows. */
export const GRID_WIDTH = 65535;
/** More threads of this many registers would leave room for only one workgroup on a compute unit. */
export const MOST_THREADS = 256;

const RADICES = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const COMPLEX_BYTES = 8;

/** Time on a GPU is memory traffic first, then exchanges, and arithmetic last. */
export function targetFor({ threads, sharedWords, without }: Limits, fused: boolean): Target {
  // A tile lives in registers, and crosses workgroup memory one component at a time if it must.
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
    radices: without?.includes('radices') ? RADICES.filter((radix) => radix === 4 || isPrime(radix)) : RADICES,
    tile: fused && !without?.includes('fusion') ? tile : undefined,
    memoryCost: 100,
    passCost({ radix, real, irregular, readRun }) {
      // A thread that takes a whole row reads 8 bytes of each 32-byte sector at a time.
      const uncoalesced = readRun < 4 && radix > 8 ? 20 : 0;
      return (10 + radix / 4 + uncoalesced) * (real ? 0.5 : 1) + (irregular ? 5 : 0);
    },
  };
}
