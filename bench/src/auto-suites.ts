import type { Suite } from './suites.js';
import { type Workload, workloadLabel } from './workload.js';

/** The contestants that leave the backend to omnifft, by their `effort`. */
export const AUTO_CONTESTANTS = { auto: 'estimate', 'auto-measure': 'measure' } as const;

/** Measuring takes seconds for each workload, so by default each suite takes one in this many. */
export const DEFAULT_EVERY = 11;

/** The other precisions have one backend, and so no choice. */
const CPU_PRECISIONS = ['f32', 'f64', 'modular'];
const CPU_BACKENDS = ['wasm', 'js', 'threads', 'native'];

/** 'auto' against each backend, over the workloads of the other suites: on host arrays, and on resident buffers. */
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
