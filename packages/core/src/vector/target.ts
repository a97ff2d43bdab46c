import { type Arithmetic, scalarBytes } from '../math/ring.js';
import type { Pass, Target } from '../planner/target.js';
import type { Machine } from './program.js';

/**
 * The time for one point of a pass in L1, by radix, measured with sixteen vector registers. A last pass costs about
 * the same: it has no twiddles but interleaves its output.
 */
const RADIX_COSTS: Readonly<Record<number, number>> = {
  ...{ 2: 15, 3: 21, 4: 20, 5: 30, 6: 30, 7: 42, 8: 34, 9: 46, 10: 42, 11: 67, 12: 39, 13: 76, 14: 54, 15: 50 },
  ...{ 16: 43, 17: 105, 19: 120, 23: 150, 29: 190, 31: 200 },
};
const MAP_COST = 8;

/** Plain passes stream so well through a last-level cache that tiles only pay beyond it. */
const CACHED_LINE_BYTES = 2 ** 23;
/** A convolution's row stays in L2 with its scratch and its tables. */
const CACHED_CONVOLUTION_BYTES = 2 ** 18;

/** The limits and costs of a CPU with vectors. */
export function vectorTarget({ lanes }: Machine, arithmetic: Arithmetic): Target {
  const elementBytes = 2 * scalarBytes(arithmetic);
  const occupancy = (run: number): number => run / (Math.ceil(run / lanes) * lanes);
  return {
    radices: Object.keys(RADIX_COSTS).map(Number),
    tile: {
      contiguous: CACHED_LINE_BYTES / elementBytes,
      strided: 4096,
      convolution: CACHED_CONVOLUTION_BYTES / elementBytes,
      factor: 256,
      width: 4 * lanes,
      nests: true,
    },
    memoryCost: 20,
    passCost({ radix, real, irregular, readRun, writeRun }: Pass): number {
      const work = (RADIX_COSTS[radix] ?? MAP_COST) * (real ? 0.55 : 1) + (irregular ? 3 * lanes : 0);
      // Lanes that follow the reads write a whole vector each if the radix allows, and otherwise scatter.
      const scattering = radix % lanes === 0 && writeRun === 1 ? 0 : 4 * lanes;
      return Math.min(work / occupancy(writeRun), (work + scattering) / occupancy(readRun));
    },
  };
}
