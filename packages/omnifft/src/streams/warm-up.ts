// A stream runs on made-up data before it is handed over, because the first use of anything is slow enough to miss an
// audio deadline. The system commits a page when it is first touched, and an engine compiles a function when it is
// first called. V8 then runs the function in a slow tier until it has done enough work to be worth optimising.

import type { HostArray } from '@omnifft/core';
import { allocate } from '../arrays/storage.js';
import type { Storage } from '../arrays/types.js';

/**
 * On the 1,000th call of a WebAssembly function from JavaScript, V8 compiles a wrapper for it on the caller's thread.
 * That takes far longer than a block, so it must not be left for later, even for a plan that few blocks run.
 */
const ENOUGH_RUNS = 1100;
// The limits on work keep a stream quick to make at any size. Work is counted in points that are read or multiplied.
const MOST_WORK_OF_A_PLAN = 2 ** 26;
const MOST_WORK_ON_WASM = 2 ** 24;
const MOST_WORK_ELSEWHERE = 2 ** 21;

/** How often to run a new plan by itself, if one run is so much work. */
export function warmUpRuns(backend: string, work: number): number {
  return backend === 'wasm' && work * ENOUGH_RUNS <= MOST_WORK_OF_A_PLAN ? ENOUGH_RUNS : 1;
}

/** How many blocks to pass through a new stream, if one block is so much work. */
export function warmUpBlocks(backend: string, work: number): number {
  return Math.min(ENOUGH_RUNS, Math.ceil((backend === 'wasm' ? MOST_WORK_ON_WASM : MOST_WORK_ELSEWHERE) / work));
}

/** The values are fractions, since an engine that had seen only integers would specialise its code for them. */
export function warmUpSignal(storage: Storage, length: number): HostArray {
  return allocate(storage, length).fill(0.3);
}

/** A stream of frames starts a new signal after so many, so that its code for a signal's ends is warmed too. */
export const FRAMES_IN_A_WARM_UP = 16;
