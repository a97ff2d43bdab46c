import type { Strategy } from '../../contract/backend.js';
import type { Signature } from '../../problem/signature.js';
import type { Configure, Knobs } from './knobs.js';

/** The outcome of one tuning. */
export interface WisdomEntry {
  readonly problem: string;
  readonly backend: string;
  /** The device's description. */
  readonly device: string;
  readonly knobs: Knobs;
  /** The measured time of one run. */
  readonly seconds: number;
  /** The backends that it was chosen over. */
  readonly rivals: readonly string[];
}

/** The options of a plan that change which plan is the fastest. */
export interface KeyOptions {
  readonly resident?: unknown;
  readonly strategy?: Strategy;
  readonly threads?: number;
}

/**
 * An entry together with the code that applies it. That code, and the rules of every strategy, thus enter a bundle only
 * with tuning or `importWisdom`, which are the only sources of entries.
 */
export interface Remembered {
  readonly entry: WisdomEntry;
  /** The knobs, for `explain()`. */
  readonly summary: string;
  readonly keyOf: (problem: Signature, options: KeyOptions) => string;
  readonly configure: Configure;
}

/** The outcomes of tuning, with at most one for a problem on a device. `remember` adds them. */
export class Wisdom {
  /** The oldest first. */
  readonly remembered: Remembered[] = [];

  /** What is known of a problem on any device, the newest first. */
  recall(problem: Signature, options: KeyOptions): Remembered[] {
    const key = this.remembered[0]?.keyOf(problem, options);
    return this.remembered.filter(({ entry }) => entry.problem === key).reverse();
  }
}

/** The wisdom that `importWisdom`, `exportWisdom` and `forgetWisdom` act on. Each entry point hands it to planning. */
export const sharedWisdom = /* @__PURE__ */ new Wisdom();

/** Drops all that was measured or imported. Plans that exist are not changed. */
export function forgetWisdom(): void {
  sharedWisdom.remembered.length = 0;
}
