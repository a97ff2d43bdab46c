import type { Suite } from './suites.js';
import { type Workload, workloadLabel } from './workload.js';

/** The contestants that let omnifft choose the backend, each with the `effort` that it plans at. */
export const AUTO_CONTESTANTS = { auto: 'estimate', 'auto-measure': 'measure' } as const;

/** Planning with effort 'measure' takes seconds, so by default an auto suite runs only one in this many workloads. */
export const DEFAULT_EVERY = 11;

/** Only these precisions are sampled. The others run on just one backend, which leaves 'auto' nothing to choose. */
const CPU_PRECISIONS = ['f32', 'f64', 'modular'];
const CPU_BACKENDS = ['wasm', 'js', 'threads', 'native'];

/**
 * Two suites that compare 'auto' with each CPU backend, on a sample of the other suites' workloads. One runs on host
 * arrays, and the other on resident buffers.
 */
export function autoSuites(others: readonly Suite[]): Suite[] {
  const all = others.flatMap(({ kind, precisions, sizes }) =>
    precisions
      .filter((precision) => CPU_PRECISIONS.includes(precision))
      .flatMap((precision) => sizes.map((size): Workload => ({ kind, precision, ...size }))),
  );
  const distinct = [...new Map(all.map((workload) => [workloadLabel(workload), workload])).values()];
  return [true, false].map((onHost) => ({
    name: onHost ? 'auto' : 'auto-resident',
    title: `'auto' against the best backend, on ${onHost ? 'host arrays' : 'resident buffers'}`,
    comparison: 'best',
    kind: 'fft',
    precisions: ['f32', 'f64'],
    sizes: [],
    onHost,
    // The two suites take different samples.
    sample: (every = DEFAULT_EVERY) => distinct.filter((_, at) => at % every === (onHost ? 0 : every >> 1)),
    includesByDefault: ({ name }) => name in AUTO_CONTESTANTS || CPU_BACKENDS.includes(name),
  }));
}
