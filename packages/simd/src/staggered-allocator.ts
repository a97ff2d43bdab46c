import { roundUp } from '@omnifft/core/backend';

/**
 * Addresses that differ by a multiple of this compete for a cache set, and a processor's store buffer mistakes them for
 * one another. A backend should avoid placing its arrays such a distance apart.
 */
export const ALIASING_BYTES = 4096;
/** The size of a cache line that the scheduler assumes, for aligning arrays and keeping threads' data apart. */
export const LINE_BYTES = 64;
const STAGGER_BYTES = 9 * LINE_BYTES;

/**
 * Chooses the offsets of arrays within one block of memory, for a backend that lays out its own slots and constants.
 * Successive large arrays start a few cache lines further into a page, so that they do not compete for cache sets. No
 * memory is allocated here.
 */
export class StaggeredAllocator {
  /** The size of the block that holds all the arrays placed so far. */
  bytes = 0;
  private count: number;

  /** The staggering starts as if `before` arrays had been placed already, to continue the pattern of another block. */
  constructor(before = 0) {
    this.count = before;
  }

  /** Reserves room for an array of this many bytes, and returns its offset, which is a multiple of `LINE_BYTES`. */
  reserve(bytes: number): number {
    const phase = (this.count++ * STAGGER_BYTES) % ALIASING_BYTES;
    const start = bytes < ALIASING_BYTES / 2 ? this.bytes : roundUp(this.bytes - phase, ALIASING_BYTES) + phase;
    this.bytes = start + roundUp(bytes, LINE_BYTES);
    return start;
  }
}
