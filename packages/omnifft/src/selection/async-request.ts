import type { Problem } from '@omnifft/core/internal';
import type { CheckedOptions } from './options.js';
import type { ChunkingOptions, ChunkPlanner, SelectionRequest } from './request.js';
import { syncRequest } from './request.js';

const load = (): Promise<ChunkPlanner> => import('./chunks.js');

/** For the asynchronous functions, `plan` and `transformFile`. */
export function asyncRequest(
  problem: Problem,
  checked: CheckedOptions,
  inChunks: Omit<ChunkingOptions, 'load'> = {},
): SelectionRequest {
  const chunking = problem.outline || checked.team ? { ...inChunks, load } : undefined;
  return { ...syncRequest(problem, checked), synchronous: false, chunking };
}
