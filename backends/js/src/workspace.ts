import { extras } from './extras.js';
import type { Kernels } from './frame.js';
import { printedKernels } from './kernels.js';
import type { Memory } from './memory.js';

/** The workspace's length in doubles. A larger program is limited by memory traffic, and would gain little from it. */
const LENGTH = 2 ** 19 + 2 ** 10;
/** Keeps neighbouring slots, whose lengths are often powers of two, out of each other's cache sets. */
const GAP = 40;

type Printer = (workspace: Float64Array) => Kernels;

/** The modules of printed kernels for particular transforms that this program has asked for. */
export const kernelSets = /* @__PURE__ */ new Set<Printer>();

/**
 * One array that all small programs share, one run at a time. When a kernel closes over an array, the engine compiles
 * in the array's address and length. That removes two of the five instructions of each access, which saves more than
 * copying the data in and out costs. The engine does so only while the kernel has a single closure, so there is one
 * workspace and it cannot grow.
 */
export class Workspace {
  /** The system commits its pages only as they are touched. */
  private readonly array = new Float64Array(LENGTH);
  private readonly printed: Kernels = {};
  private readonly setsTaken = new Set<Printer>();
  /** The tables that are now loaded in the workspace. */
  private loaded?: Float64Array;

  get kernels(): Kernels {
    for (const set of [printedKernels, extras.kernels, ...kernelSets]) {
      if (!set || this.setsTaken.has(set)) continue;
      this.setsTaken.add(set);
      Object.assign(this.printed, set(this.array));
    }
    return this.printed;
  }

  /** Lays out slots of these lengths in the workspace. Returns undefined if they do not fit. */
  lend(lengths: readonly number[]): Memory | undefined {
    let end = 0;
    const bases = lengths.map((length) => {
      end += length + GAP;
      return end - length;
    });
    if (end > LENGTH) return undefined;
    const { array } = this;
    const arrays = bases.map((base, slot) => array.subarray(base, base + lengths[slot]));
    const tables = new Float64Array(lengths[lengths.length - 1]);
    const enter = (): void => {
      if (this.loaded !== tables) arrays[arrays.length - 1].set(tables);
      this.loaded = tables;
    };
    return { arrays, storage: arrays.map(() => array), bases, tables, enter };
  }
}
