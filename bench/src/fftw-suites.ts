import { grids, lengths, powersOfTwo } from './sizes.js';
import type { Suite } from './suites.js';

export const MEASURED_NATIVE = 'native-measured';

const SMOOTH = [360, 1000, 4096, 44100, 100000];
const PRIME = [97, 1009, 10007, 65537];
const MIXED_SIZES = [
  ...lengths(...SMOOTH, ...PRIME),
  ...grids([64, 64], [480, 640], [1024, 1024], [32, 32, 32], [100, 100, 100]),
];

function againstFftw(suite: Pick<Suite, 'name' | 'title' | 'kind' | 'precisions' | 'sizes'>): Suite {
  return {
    ...suite,
    comparison: 'peers',
    includesByDefault: ({ name }) => name === MEASURED_NATIVE || name === 'fftw',
  };
}

/** The suites that compare `native` with FFTW. Both measure their plans, and both run on one thread. */
export const FFTW_SUITES: readonly Suite[] = [
  againstFftw({
    name: 'fftw-pow2',
    title: 'Measured plans: complex, powers of two',
    kind: 'fft',
    precisions: ['f32'],
    sizes: powersOfTwo(8, 20),
  }),
  againstFftw({
    name: 'fftw-complex',
    title: 'Measured plans: complex, smooth, prime, 2-D and 3-D',
    kind: 'fft',
    precisions: ['f64'],
    sizes: MIXED_SIZES,
  }),
  againstFftw({
    name: 'fftw-real',
    title: 'Measured plans: real, smooth, prime, 2-D and 3-D',
    kind: 'rfft',
    precisions: ['f64'],
    sizes: MIXED_SIZES,
  }),
];
