import type { PlanOptions } from 'omnifft';
import type { Suite } from './suites.js';

export type Strategy = NonNullable<PlanOptions['strategy']>;

export const STRATEGIES: readonly Strategy[] = [
  'stockham',
  'fused',
  'six-step',
  'in-place',
  'constant-geometry',
  'matrix',
  'multi-axis',
];

/** The contestant that runs WebGPU with the dataflow that hardware gets by default, even on a software driver. */
export const AS_ON_HARDWARE = 'webgpu-as-on-hardware';

export const BACKENDS_BY_STRATEGY = ['wasm', 'native', 'webgpu'];

/** Whether a contestant forces a strategy, which shows in its name, as in `wasm-in-place`. */
export const forcesStrategy = (name: string): boolean => STRATEGIES.some((strategy) => name.endsWith(`-${strategy}`));

export const STRATEGY_SUITES = BACKENDS_BY_STRATEGY.map(
  (backend): Suite => ({
    name: `strategies-${backend}`,
    title: `Each strategy on ${backend}, against its default plan`,
    comparison: 'peers',
    against: backend,
    kind: 'fft',
    precisions: ['f32'],
    sizes: [
      { shape: [1024], batch: 64 },
      { shape: [1000], batch: 64 },
      { shape: [2 ** 16], batch: 1 },
      { shape: [2 ** 20], batch: 1 },
      { shape: [8, 8, 8], batch: 128 },
      { shape: [512, 512], batch: 1 },
    ],
    includesByDefault: ({ name }) => name === backend || (name.startsWith(backend) && forcesStrategy(name)),
  }),
);
