import { againstOracle, type Group, MAIN_KINDS } from '../harness/scenario.js';
import { laidOut, padded, reversed, spaced } from '../harness/strided.js';
import { staysInItsRow } from './non-finite.js';
import { roundTrip, sharedOrder } from './order.js';

/**
 * These run from lengths too short to factor to lengths larger than any tile, and include smooth lengths, primes, and
 * lengths with a large prime factor.
 */
const LENGTHS = [1, 2, 7, 12, 64, 97, 107, 225, 358, 1024, 2310, 4096, 10007, 3 ** 9, 2 ** 16];

export const strategies: Group = {
  name: 'strategies',
  forcesStrategies: true,
  scenarios: () => [
    ...LENGTHS.flatMap((length) => MAIN_KINDS.map((kind) => againstOracle({ kind, shape: [length] }))),
    ...(['fft', 'rfft', 'irfft'] as const).flatMap((kind) => [
      againstOracle({ kind, shape: [7, 512], axes: [1], norm: 'ortho' }),
      againstOracle({ kind, shape: [360, 7], axes: [0] }),
      againstOracle({ kind, shape: [12, 37, 16], layout: 'split' }),
      againstOracle(laidOut({ kind, shape: [20, 36] }, reversed(padded), spaced)),
      againstOracle({ kind, shape: [3, 1024], axes: [1] }, { input: 'resident', output: 'input' }),
      staysInItsRow({ kind, shape: [5, 144], axes: [1] }),
    ]),
    ...(['fft', 'rfft', 'irfft'] as const).flatMap((kind) => [
      againstOracle({ kind, shape: [9, 4, 6, 8], axes: [1, 2, 3] }),
      // This is too large for one GPU workgroup, so an axis is split between two passes.
      againstOracle({ kind, shape: [288, 256] }),
    ]),
    ...[[256], [360], [32, 64]].flatMap((shape) => [
      roundTrip({ kind: 'fft', shape, order: 'any' }, 'ifft'),
      roundTrip({ kind: 'rfft', shape, order: 'any' }, 'irfft'),
    ]),
    roundTrip({ kind: 'ihfft', shape: [16, 30], order: 'any' }, 'hfft'),
    roundTrip({ kind: 'fft', shape: [2 ** 16], order: 'any' }, 'ifft'),
    sharedOrder({ kind: 'fft', shape: [24, 32], order: 'any' }),
    againstOracle({ kind: 'fft', shape: [65537] }),
    againstOracle({ kind: 'fft', shape: [2 ** 20] }),
  ],
};
