import { checkMemory } from '@omnifft/core/backend';
import { type Block, Heap, MOST_BYTES } from '@omnifft/wasm/internal';
import type { Layout } from './layout.js';
import { forgetPlan } from './pool.js';
import { enqueue } from './queue.js';
import { promptGarbageCollection } from './worker/ballast.js';

/** The start of each memory is left unused, because the kernels' fences may store there: see `printFence` in wasm. */
const RESERVED_BYTES = 4096;
const MOST_BALLAST_BYTES = 2 ** 28;

const heap = new Heap({ shared: true });
let nextPlanId = 0;

/** A program's share of the memory, and the id by which the workers know the program. */
export interface Allocation {
  readonly planId: number;
  readonly block: Block;
  readonly scratchAt: number;
}

/**
 * Runs on workers go one at a time, so they all use their arena's workspace as scratch. A run on the calling thread may
 * happen during one of those runs, so its program gets scratch of its own.
 */
export function allocate(
  { persistentBytes, scratchBytes }: Layout,
  onWorkers: boolean,
  memoryLimit: number,
): Allocation {
  checkMemory(RESERVED_BYTES + persistentBytes + scratchBytes, memoryLimit, MOST_BYTES);
  const block = onWorkers
    ? heap.allocate(persistentBytes, RESERVED_BYTES + scratchBytes)
    : heap.allocate(persistentBytes + scratchBytes, RESERVED_BYTES);
  return { planId: nextPlanId++, block, scratchAt: onWorkers ? RESERVED_BYTES : block.start + persistentBytes };
}

/** Frees a program's memory once the runs already queued are over, since any of them may use its resident arrays. */
export function release({ planId, block }: Allocation): void {
  enqueue(() => {
    const ballastBytes = heap.release(block) ? Math.min(block.arena.bytes, MOST_BALLAST_BYTES) : 0;
    forgetPlan({ forgetPlanId: planId, ballastBytes });
    promptGarbageCollection(ballastBytes);
  }).catch(() => {
    // Only allocating the ballast can fail. An engine collects garbage before it refuses memory, which was the aim.
  });
}
