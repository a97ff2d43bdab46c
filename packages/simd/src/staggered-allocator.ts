import { roundUp } from '@omnifft/core/internal';

/** Addresses this far apart compete for a cache set, and are mistaken for one another by a processor's store buffer. */
export const ALIASING_BYTES = 4096;
export const LINE_BYTES = 64;
const STAGGER_BYTES = 9 * LINE_BYTES;

/** Lays arrays end to end, each a few cache lines further into its page than the last, so that they do not alias. */
export class StaggeredAllocator {
  bytes = 0;
  private count: number;

  /** It staggers its arrays as if so many had come before them. */
  constructor(before = 0) {
    this.count = before;
  }

  put(bytes: number): number {
    const phase = (this.count++ * STAGGER_BYTES) % ALIASING_BYTES;
    const start = bytes < ALIASING_BYTES / 2 ? this.bytes : roundUp(this.bytes - phase, ALIASING_BYTES) + phase;
    this.bytes = start + roundUp(bytes, LINE_BYTES);
    return start;
  }
}
