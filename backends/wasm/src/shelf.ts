import { roundUp } from '@omnifft/core/internal';
import { ALIASING_BYTES } from './arena.js';

const LINE_BYTES = 64;
export const STAGGER_BYTES = 9 * LINE_BYTES;

/** Lays arrays end to end, each a few cache lines further into its page than the last, so that they do not alias. */
export class Shelf {
  bytes = 0;
  private phase: number;

  constructor(phase: number) {
    this.phase = phase;
  }

  put(bytes: number): number {
    const start =
      bytes < ALIASING_BYTES / 2 ? this.bytes : roundUp(this.bytes - this.phase, ALIASING_BYTES) + this.phase;
    this.phase = (this.phase + STAGGER_BYTES) % ALIASING_BYTES;
    this.bytes = start + roundUp(bytes, LINE_BYTES);
    return start;
  }
}
