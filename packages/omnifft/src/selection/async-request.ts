import { ALL_RULES, compileInSlices, type Problem } from '@omnifft/core/internal';
import { compileSliceable as compileOnJs } from '@omnifft/js/internal';
import { compileSliceable as compileOnWasm } from '@omnifft/wasm/internal';
import type { CheckedOptions } from './options.js';
import type { ChunkingOptions, ChunkPlanner, SelectionRequest } from './request.js';
import { syncRequest } from './request.js';

const load = (): Promise<ChunkPlanner> => import('./chunks.js');

/** `wasm` and `js` compute on the caller's thread, so their long runs go in slices. */
const compile: SelectionRequest['compile'] = (device, ir, settings, signal) =>
  compileInSlices(device, ir, settings, signal, [compileOnWasm, compileOnJs]);

/** For the asynchronous functions, `plan` and `transformFile`. */
export function asyncRequest(
  problem: Problem,
  checked: CheckedOptions,
  inChunks: Omit<ChunkingOptions, 'load'> = {},
): SelectionRequest {
  const chunking = problem.outline || checked.team ? { ...inChunks, load } : undefined;
  return { ...syncRequest(problem, checked, ALL_RULES), synchronous: false, chunking, compile };
}
