import { checkMemory } from '@omnifft/core/backend';
import { type Block, Heap, MOST_BYTES } from '@omnifft/wasm/internal';
import type { Layout } from './layout.js';
import { tellAll } from './pool.js';
import { inTurn } from './turns.js';
import { promptGarbageCollection } from './worker/ballast.js';

/** The start of a memory is where the kernels' fences store. */
const RESERVED_BYTES = 4096;
const MOST_BALLAST = 2 ** 28;

const heap = new Heap({ shared: true });
let plansMade = 0;

/** What a program holds, here and in the workers. */
export interface Holding {
  readonly planId: number;
  readonly block: Block;
  readonly scratchAt: number;
}

/**
 * Runs on workers take turns, so they share their arena's workspace. A run on the calling thread may come in the
 * middle of one, and has scratch of its own.
 */
export function acquire({ keptBytes, scratchBytes }: Layout, onWorkers: boolean, memoryLimit: number): Holding {
  checkMemory(RESERVED_BYTES + keptBytes + scratchBytes, memoryLimit, MOST_BYTES);
  const block = onWorkers
    ? heap.allocate(keptBytes, RESERVED_BYTES + scratchBytes)
    : heap.allocate(keptBytes + scratchBytes, RESERVED_BYTES);
  return { planId: plansMade++, block, scratchAt: onWorkers ? RESERVED_BYTES : block.start + keptBytes };
}

/** Waits for the runs already asked for, since any of them may have been given this program's resident arrays. */
export function release({ planId, block }: Holding): void {
  inTurn(() => {
    const ballastBytes = heap.release(block) ? Math.min(block.arena.bytes, MOST_BALLAST) : 0;
    tellAll({ forgetPlanId: planId, ballastBytes });
    promptGarbageCollection(ballastBytes);
  }).catch(() => {
    // Only the ballast can fail, and an engine that refuses it has just collected its garbage.
  });
}
