import { AUTO_CONTESTANTS, autoSuites } from './auto-suites.js';
import type { ContestantLoader } from './contestant.js';
import { AUDIO_PEER_NAMES, FAMILY_SUITES } from './family/suites.js';
import { FFTW_SUITES, MEASURED_NATIVE } from './fftw-suites.js';
import { MODULUS } from './ntt/field.js';
import type { Comparison } from './results.js';
import { grids, lengths, powersOfTwo, type Size } from './sizes.js';
import { AS_ON_HARDWARE, forcesStrategy, STRATEGY_SUITES } from './strategies.js';
import type { Kind, Precision, Workload } from './workload.js';

/** A named set of workloads, with the contestants that run them and the way that the results are compared. */
export interface Suite {
  readonly name: string;
  readonly title: string;
  readonly comparison: Comparison;
  readonly kind: Kind;
  readonly precisions: readonly Precision[];
  readonly sizes: readonly Size[];
  /** The name of one of omnifft's contestants that the others are compared with, as if it were a peer. */
  readonly against?: string;
  /** If set, omnifft's plans run on host arrays, and not on their resident buffers. */
  readonly onHost?: boolean;
  /** Gives the workloads in place of `sizes`, by taking one in `every` of the other suites' workloads. */
  sample?(every?: number): readonly Workload[];
  baseline?(workload: Workload): Workload;
  /** Whether a contestant takes part when the command line names none. */
  includesByDefault(loader: Pick<ContestantLoader, 'name' | 'ours' | 'isDevice'>): boolean;
}

/** The contestant that calls `omnifft/sync` functions, where the others run plans. */
export const FUNCTION_CONTESTANT = 'function';

const everyPlan: Suite['includesByDefault'] = ({ name, isDevice }) =>
  name !== FUNCTION_CONTESTANT &&
  name !== 'threads' &&
  name !== 'noble' &&
  !AUDIO_PEER_NAMES.includes(name) &&
  name !== MEASURED_NATIVE &&
  !isDevice &&
  !forcesStrategy(name) &&
  !(name in AUTO_CONTESTANTS);
const ourBackends: Suite['includesByDefault'] = (loader) => loader.ours && everyPlan(loader);

// A prime's cost depends on how p − 1 factors, and its ratio on how near the next power of two is.
const PRIMES_JUST_BELOW_A_POWER_OF_TWO = [31, 61, 127, 251, 509, 4093, 8191, 65521, 131071, 1048573];
const PRIMES_WITH_SMOOTH_PREDECESSOR = [17, 97, 257, 1009, 12289, 65537, 786433];
const PRIMES_WITH_ROUGH_PREDECESSOR = [47, 719, 2039, 10007, 100003, 262127, 1000003];
const PRIMES = [
  ...PRIMES_JUST_BELOW_A_POWER_OF_TWO,
  ...PRIMES_WITH_SMOOTH_PREDECESSOR,
  ...PRIMES_WITH_ROUGH_PREDECESSOR,
].sort((a, b) => a - b);

const OWN_WORKLOAD_SUITES: readonly Suite[] = [
  {
    name: 'planning',
    title: 'Planning and first running a new size',
    comparison: 'planning',
    kind: 'fft',
    precisions: ['f32', 'f64'],
    sizes: lengths(64, 256, 1000, 1009, 1024, 2039, 3000, 4096, 65536, 2 ** 20),
    includesByDefault: ourBackends,
  },
  {
    name: 'pow2',
    title: 'Complex, powers of two',
    comparison: 'peers',
    kind: 'fft',
    precisions: ['f32', 'f64'],
    sizes: powersOfTwo(6, 20),
    includesByDefault: everyPlan,
  },
  {
    name: 'real',
    title: 'Real, powers of two',
    comparison: 'peers',
    kind: 'rfft',
    precisions: ['f32'],
    sizes: powersOfTwo(7, 16),
    includesByDefault: everyPlan,
  },
  {
    name: 'smooth',
    title: 'Complex, lengths with factors 2, 3 and 5',
    comparison: 'peers',
    kind: 'fft',
    precisions: ['f32'],
    // Multiples of 16, since pffft takes no others.
    sizes: lengths(96, 160, 480, 960, 1920, 3600, 10000, 15552, 48000, 96000),
    includesByDefault: everyPlan,
  },
  {
    name: 'mixed',
    title: 'Complex, awkward lengths and higher ranks',
    comparison: 'peers',
    kind: 'fft',
    precisions: ['f64'],
    sizes: [...lengths(1000, 1009, 44100, 65537), ...grids([1080, 1920], [100, 100, 100])],
    includesByDefault: everyPlan,
  },
  {
    name: 'batch',
    title: 'Complex, batches',
    comparison: 'peers',
    kind: 'fft',
    precisions: ['f32'],
    sizes: [
      { shape: [16], batch: 4096 },
      { shape: [64], batch: 1024 },
      { shape: [480], batch: 100 },
      { shape: [1024], batch: 256 },
      { shape: [4096], batch: 256 },
      { shape: [32, 32], batch: 64 },
    ],
    includesByDefault: everyPlan,
  },
  {
    name: 'primes',
    title: 'Prime lengths against the next power of two',
    comparison: 'baseline',
    kind: 'fft',
    precisions: ['f32', 'f64'],
    sizes: lengths(...PRIMES),
    baseline: (workload) => ({ ...workload, shape: workload.shape.map((n) => 2 ** (32 - Math.clz32(n - 1))) }),
    includesByDefault: ourBackends,
  },
  {
    name: 'real-cost',
    title: 'Real against complex of the same length',
    comparison: 'baseline',
    kind: 'rfft',
    precisions: ['f32', 'f64'],
    sizes: lengths(256, 1000, 1024, 4096, 44100, 65536, 2 ** 20, 243, 1001, 1009, 3375, 59049),
    baseline: (workload) => ({ ...workload, kind: 'fft' }),
    includesByDefault: ourBackends,
  },
  {
    name: 'function',
    title: "Repeated rfft(x) from omnifft/sync against fft.js's planned realTransform",
    comparison: 'peers',
    kind: 'rfft',
    precisions: ['f32', 'f64'],
    sizes: powersOfTwo(8, 16),
    includesByDefault: ({ name }) => name === FUNCTION_CONTESTANT || name === 'fft.js',
  },
  ...FAMILY_SUITES,
  ...STRATEGY_SUITES,
  {
    name: 'ntt',
    title: `Number-theoretic transforms modulo ${MODULUS}`,
    comparison: 'peers',
    kind: 'ntt',
    precisions: ['modular'],
    sizes: [...lengths(256, 1024, 4096, 2 ** 16, 2 ** 20), { shape: [256], batch: 1024 }],
    includesByDefault: (loader) => ourBackends(loader) || loader.name === 'noble',
  },
  {
    name: 'threads',
    title: 'Large work on all cores against one',
    comparison: 'peers',
    against: 'wasm',
    kind: 'fft',
    precisions: ['f32'],
    sizes: [...lengths(2 ** 20, 2 ** 22), ...grids([1024, 1024], [128, 128, 128]), { shape: [1024], batch: 4096 }],
    includesByDefault: ({ name }) => name === 'threads' || name === 'wasm',
  },
  {
    name: 'gpu',
    title: 'Complex, on GPUs',
    comparison: 'peers',
    kind: 'fft',
    precisions: ['f32'],
    sizes: [
      { shape: [16], batch: 4096 },
      { shape: [256], batch: 256 },
      { shape: [1024], batch: 256 },
      { shape: [1000], batch: 64 },
      ...lengths(4096, 2 ** 16, 2 ** 20),
      { shape: [256, 256], batch: 1 },
      { shape: [64, 64, 64], batch: 1 },
    ],
    includesByDefault: ({ name }) => ['webgpu', 'webgl', 'jax-js'].includes(name),
  },
  {
    name: 'precisions',
    title: "WebGPU's other precisions against its f32",
    comparison: 'baseline',
    kind: 'fft',
    precisions: ['f16', 'f16x2', 'f32x2'],
    sizes: [{ shape: [1024], batch: 256 }, ...lengths(2 ** 20), { shape: [256, 256], batch: 1 }],
    baseline: (workload) => ({ ...workload, precision: 'f32' }),
    includesByDefault: ({ name }) => name === 'webgpu',
  },
  ...['cpu', 'webgpu'].map(
    (backend): Suite => ({
      name: `tfjs-${backend}`,
      title: `Tensors on TensorFlow.js's ${backend} backend, against its own FFT`,
      comparison: 'peers',
      kind: 'fft',
      precisions: ['f32'],
      sizes: lengths(1024, 16384),
      includesByDefault: ({ name }) => name === `tfjs-${backend}` || name === `tf.spectral-${backend}`,
    }),
  ),
];

const VKFFT_SUITE: Suite = {
  name: 'vkfft',
  title: 'Complex, with the dataflow that a hardware GPU gets by default',
  comparison: 'peers',
  kind: 'fft',
  precisions: ['f32'],
  sizes: [
    ...[16, 256, 1024, 4096, 1000, 1009, 65536].map((n) => ({ shape: [n], batch: Math.floor(2 ** 20 / n) })),
    ...lengths(2 ** 20),
    ...grids([1024, 1024]),
  ],
  includesByDefault: ({ name }) => name === AS_ON_HARDWARE || name === 'vkfft',
};

const SCALING_SUITE: Suite = {
  name: 'scaling',
  title: 'Long lines against 2^20 points',
  comparison: 'scaling',
  kind: 'fft',
  precisions: ['f32', 'f64'],
  sizes: powersOfTwo(20, 24),
  baseline: (workload) => ({ ...workload, shape: [2 ** 20] }),
  includesByDefault: ({ name }) => name === 'wasm' || name === 'native',
};

/** The suites, in the order that they run. 'planning' is first, so that no cache has seen its sizes yet. */
export const SUITES: readonly Suite[] = [
  ...OWN_WORKLOAD_SUITES,
  ...FFTW_SUITES,
  VKFFT_SUITE,
  SCALING_SUITE,
  ...autoSuites(OWN_WORKLOAD_SUITES),
];

/** The suite that runs when `--shapes` is given without `--suites`. */
export const CUSTOM_SUITE: Suite = {
  name: 'custom',
  title: 'Chosen shapes',
  comparison: 'peers',
  kind: 'fft',
  precisions: ['f32', 'f64'],
  sizes: [],
  includesByDefault: everyPlan,
};
