import type { Arithmetic, Pass, Target } from '@omnifft/core/backend';
import { floorPowerOfTwo, scalarBytes } from '@omnifft/core/internal';
import type { Machine } from './program.js';

/**
 * The time for one point of a pass in L1, by radix, measured with sixteen vector registers. A last pass costs about
 * the same: it has no twiddles but interleaves its output.
 */
const RADIX_COSTS: Readonly<Record<number, number>> = {
  ...{ 2: 15, 3: 21, 4: 20, 5: 30, 6: 30, 7: 42, 8: 34, 9: 46, 10: 39, 11: 67, 12: 39, 13: 76, 14: 54, 15: 50 },
  ...{ 16: 43, 17: 105, 19: 120, 23: 150, 29: 190, 31: 200 },
};
/** The same from a C compiler with FMA: fitted to whole transforms with AVX-512, and extrapolated past 17. */
const COMPILED_RADIX_COSTS: Readonly<Record<number, number>> = {
  ...{ 2: 17, 3: 20, 4: 20, 5: 25, 6: 25, 7: 31, 8: 27, 9: 35, 10: 32, 11: 45, 12: 31, 13: 54, 14: 40, 15: 39 },
  ...{ 16: 35, 17: 72, 19: 84, 23: 105, 29: 135, 31: 145 },
};
const MAP_COST = 8;
/** For each lane that is moved by itself. */
const SCATTER_COST = 4;
/** A short pass of wide vectors spends much of its time waiting for the stores of the one before. */
const LATENCY_COST = 8;

/** Plain passes stream so well through a last-level cache that tiles only pay beyond it. */
const CACHED_LINE_BYTES = 2 ** 23;
/** A convolution's row stays in L2 with its scratch and its tables. */
const CACHED_CONVOLUTION_BYTES = 2 ** 18;

/** The limits and costs of a CPU with vectors. */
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

/** Wide vectors are often only partly filled or partly adjacent in memory, and how partly decides the cost. */
function costAtAnyWidth(work: number, { radix, readRun, writeRun }: Pass, lanes: number, fewestLanes: number): number {
  const inPieces = (size: number): number => (SCATTER_COST * lanes) / Math.min(size & -size, lanes);
  const along = (run: number): number => {
    const count = Math.min(Math.max(floorPowerOfTwo(run), fewestLanes), lanes);
    return (work * lanes * Math.ceil(run / count)) / run + (run < count ? 2 * inPieces(1) : 0);
  };
  // Lanes that step over the writes' runs move a piece each: one butterfly's results, or else both sides' runs.
  const across = along(Math.ceil(readRun / writeRun)) + (writeRun === 1 ? inPieces(radix) : 2 * inPieces(1));
  return Math.min(along(writeRun), across) + LATENCY_COST;
}
