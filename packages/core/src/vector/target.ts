import { type Arithmetic, scalarBytes } from '../math/ring.js';
import type { Pass, Target, TileLimits } from '../planner/target.js';
import type { Machine } from './program.js';

const T = (globalThis as unknown as { TUNE?: Record<string, number> }).TUNE ?? {};

/** Instructions for each point of a butterfly, with its loads, stores and spills, but no twiddle. */
const RADIX_COSTS = new Map([
  [1, 4],
  [2, 7],
  [3, 9.5],
  [4, 8.5],
  [5, 13],
  [6, 11.5],
  [7, 17],
  [8, 12],
  [9, 17],
  [10, 16],
  [11, 26],
  [12, 16],
  [13, 31],
  [14, 22],
  [15, 21],
  [16, 18],
  [17, 42],
  [19, 47],
  [23, 56],
  [29, 70],
  [31, 75],
]);
const TWIDDLE_COST = 7;

export function tileLimits(arithmetic: Arithmetic): TileLimits {
  const elementBytes = 2 * scalarBytes(arithmetic);
  return {
    contiguous: (T.contiguous ?? 2 ** 19) / elementBytes,
    strided: T.strided ?? 2048,
    width: (T.width ?? 128) / elementBytes,
    nests: true,
  };
}

/** The limits and costs of a CPU with vectors. */
export function vectorTarget({ lanes }: Machine, arithmetic: Arithmetic): Target {
  const occupancy = (run: number): number => run / (Math.ceil(run / lanes) * lanes);
  return {
    radices: [...RADIX_COSTS.keys()].slice(1),
    tile: tileLimits(arithmetic),
    memoryCost: 8,
    passCost({ radix, real, twiddled, irregular, readRun, writeRun }: Pass): number {
      const body = (T[`r${radix}`] ?? RADIX_COSTS.get(radix) ?? Infinity) * (real ? 0.5 : 1);
      const work = body + (twiddled ? TWIDDLE_COST * (1 - 1 / radix) : 0) + (irregular ? 2 * lanes : 0);
      const transposing = radix % lanes === 0 && writeRun === 1 ? 2 * Math.log2(lanes) : 3 * lanes;
      return Math.min(work / occupancy(writeRun), (work + transposing) / occupancy(readRun));
    },
  };
}
