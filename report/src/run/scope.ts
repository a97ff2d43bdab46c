import { FULL_METHOD, type Method, QUICK_METHOD, type Workload } from '@omnifft/bench';
import type { CombinationCoverage } from '../combinations.js';

export type ScopeName = 'quick' | 'standard' | 'full';

/** How much a run does. Each scope's lengths include those of the one before, so that any runs can be scored together. */
export interface Scope {
  readonly method: Method;
  /**
   * How many conformance cases each backend runs. `compiled` is for the backends that compile C or shaders for every
   * case, and `cheap` for the others.
   */
  readonly cases: { readonly cheap: number; readonly compiled: number; readonly maxLength?: number };
  /** The longest case in `f16x2` and `f32x2`, whose shaders take by far the longest to compile. */
  readonly maxPairLength: number;
  /**
   * The lengths for the plot of error against length. They run besides the sample, in every precision unless
   * `errorPrecisions` names some.
   */
  readonly errorLengths: readonly number[];
  readonly errorPrecisions?: readonly string[];
  readonly speed: readonly Workload[];
  /** The workloads on which strategies and GPU optimisations are compared. */
  readonly study: readonly Workload[];
  /** The strategies to compare. Default: all that a backend has. */
  readonly strategies?: readonly string[];
  readonly combinations: CombinationCoverage;
}

export function complex(shape: readonly number[], batch: number): Workload {
  return { kind: 'fft', precision: 'f32', shape, batch };
}

/** Short transforms are batched up to `points`, so that every device has the same work and a GPU has enough. */
function powersOfTwo(exponents: readonly number[], points: number): Workload[] {
  return exponents.map((exponent) => complex([2 ** exponent], Math.max(1, points / 2 ** exponent)));
}

/**
 * A batch of 2-D transforms. Each has a contiguous axis and a strided one, so every optimisation has something to work
 * on.
 */
const IMAGES = complex([32, 32], 64);

export const SCOPES: Readonly<Record<ScopeName, Scope>> = {
  quick: {
    method: { ...QUICK_METHOD, sampleSeconds: 0.002, warmUpSeconds: 0.01 },
    cases: { cheap: 22, compiled: 2, maxLength: 64 },
    maxPairLength: 0,
    errorLengths: [16, 256],
    errorPrecisions: ['f32'],
    speed: powersOfTwo([4, 8], 2 ** 13),
    study: [complex([32], 256)],
    strategies: ['stockham', 'fused'],
    combinations: 'ends',
  },
  standard: {
    method: { ...FULL_METHOD, rounds: 5 },
    cases: { cheap: 440, compiled: 22, maxLength: 1024 },
    maxPairLength: 64,
    errorLengths: [4, 16, 64, 256, 4096],
    speed: powersOfTwo([4, 8, 10, 12, 16], 2 ** 16),
    study: [IMAGES],
    combinations: 'each',
  },
  full: {
    method: FULL_METHOD,
    cases: { cheap: Infinity, compiled: Infinity },
    maxPairLength: Infinity,
    errorLengths: [],
    speed: powersOfTwo([4, 6, 8, 10, 12, 14, 16, 18, 20, 22], 2 ** 20),
    study: [IMAGES, complex([1024], 1024), complex([1024, 1024], 1)],
    combinations: 'every',
  },
};
