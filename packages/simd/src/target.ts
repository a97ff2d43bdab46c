import type { Arithmetic, Pass, Target } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import { floorPowerOfTwo } from '@omnifft/core/internal';
import type { Machine } from './program.js';

/**
 * The relative time for one point of a pass in the L1 cache, by radix, measured with sixteen vector registers. The last
 * pass of a transform costs about the same, because it has no twiddles but must interleave its output.
 */
const RADIX_COSTS: Readonly<Record<number, number>> = {
  ...{ 2: 15, 3: 21, 4: 20, 5: 30, 6: 30, 7: 42, 8: 34, 9: 46, 10: 39, 11: 67, 12: 39, 13: 76, 14: 54, 15: 50 },
  ...{ 16: 43, 17: 105, 19: 120, 23: 150, 29: 190, 31: 200 },
};
/**
 * The costs by radix for code from a C compiler with fused multiply-add. They were fitted to whole transforms with
 * AVX-512, and extrapolated past radix 17.
 */
const COMPILED_RADIX_COSTS: Readonly<Record<number, number>> = {
  ...{ 2: 17, 3: 20, 4: 20, 5: 25, 6: 25, 7: 31, 8: 27, 9: 35, 10: 32, 11: 45, 12: 31, 13: 54, 14: 40, 15: 39 },
  ...{ 16: 35, 17: 72, 19: 84, 23: 105, 29: 135, 31: 145 },
};
const MAP_COST = 8;
/** The cost of each lane that must be loaded or stored by itself. */
const SCATTER_COST = 4;
/**
 * Added to each pass, since a short pass of wide vectors spends much of its time waiting for the previous pass's
 * stores.
 */
const LATENCY_COST = 8;

/**
 * The longest contiguous line that is transformed in one tile. Plain passes stream so well through a last-level cache
 * that splitting a line into smaller tiles only pays beyond this size.
 */
const CACHED_LINE_BYTES = 2 ** 23;
/** The longest row of a convolution, chosen so that the row stays in the L2 cache with its scratch and its tables. */
const CACHED_CONVOLUTION_BYTES = 2 ** 18;

/**
 * Returns the radices, tile sizes and pass costs with which the planner chooses algorithms for a machine and an
 * arithmetic. A backend that uses `scheduleForVectors` gives this as its target, so that plans suit the scheduler.
 */
export function vectorTarget(machine: Machine, arithmetic: Arithmetic): Target {
  const { lanes, fewestLanes = lanes } = machine;
  const radixCosts = machine.compiledAhead ? COMPILED_RADIX_COSTS : RADIX_COSTS;
  const elementBytes = 2 * scalarBytes(arithmetic);
  return {
    radices: Object.keys(radixCosts).map(Number),
    tile: {
      contiguous: CACHED_LINE_BYTES / elementBytes,
      strided: 4096,
      convolution: CACHED_CONVOLUTION_BYTES / elementBytes,
      factor: 256,
      width: 4 * lanes,
      nests: true,
    },
    memoryCost: 20,
    passCost(pass: Pass): number {
      const work = (radixCosts[pass.radix] ?? MAP_COST) * (pass.real ? 0.55 : 1) + (pass.irregular ? 3 * lanes : 0);
      return fewestLanes < lanes ? costAtAnyWidth(work, pass, lanes, fewestLanes) : costAtOneWidth(work, pass, lanes);
    },
  };
}

function costAtOneWidth(work: number, { radix, readRun, writeRun }: Pass, lanes: number): number {
  const occupancy = (run: number): number => run / (Math.ceil(run / lanes) * lanes);
  // Lanes that follow the reads write a whole vector each if the radix allows, and otherwise scatter.
  const scattering = radix % lanes === 0 && writeRun === 1 ? 0 : SCATTER_COST * lanes;
  return Math.min(work / occupancy(writeRun), (work + scattering) / occupancy(readRun));
}

/**
 * The cost of a pass on a machine with several widths of vector. It depends mostly on how many lanes the pass can fill,
 * and on how many pieces each vector is loaded and stored in.
 */
function costAtAnyWidth(work: number, { radix, readRun, writeRun }: Pass, lanes: number, fewestLanes: number): number {
  const inPieces = (size: number): number => (SCATTER_COST * lanes) / Math.min(size & -size, lanes);
  const along = (run: number): number => {
    const count = Math.min(Math.max(floorPowerOfTwo(run), fewestLanes), lanes);
    return (work * lanes * Math.ceil(run / count)) / run + (run < count ? 2 * inPieces(1) : 0);
  };
  // If the lanes lie across the contiguous runs of the writes, each lane moves separately. It stores one butterfly's
  // results together where the runs have length 1, and otherwise loads and stores single values.
  const across = along(Math.ceil(readRun / writeRun)) + (writeRun === 1 ? inPieces(radix) : 2 * inPieces(1));
  return Math.min(along(writeRun), across) + LATENCY_COST;
}
