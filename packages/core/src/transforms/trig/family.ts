import type { Family } from '../family.js';
import { trigProblem } from './problem.js';
import type { TrigSpec } from './spec.js';

export { trigProblem, trigSum } from './problem.js';
export type { TrigSpec } from './spec.js';

/** Discrete cosine and sine transforms. */
export const trig = {
  kinds: ['dct', 'idct', 'dst', 'idst'],
  problemOf: trigProblem,
  loadChunking: () => import('./chunks.js'),
  files: { keys: ['type' as const, 'axes' as const, 'norm' as const, 'orthogonalize' as const] },
} satisfies Family<TrigSpec>;
