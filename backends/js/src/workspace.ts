import type { Kernels } from './frame.js';
import { printedKernels } from './kernels.js';
import type { Memory } from './memory.js';

/** In doubles. A larger program waits on memory more than on its instructions. */
const LENGTH = 2 ** 19 + 2 ** 10;
/** Keeps neighbouring slots, whose lengths are often powers of two, out of each other's cache sets. */
const GAP = 40;

/**
 * One array in which small programs take turns to run. An engine compiles in the address and the length of an array
 * that a kernel closes over, which takes two of the five instructions out of each access: more than the copies cost.
 * It does so only while the kernel has a single closure, so there is one workspace and it cannot grow.
 */
export class Workspace {
  /** The system commits its pages only as they are touched. */
  private readonly array = new Float64Array(LENGTH);
  readonly kernels: Kernels = printedKernels(this.array);
  /** The tables that it holds now. */
  private loaded?: Float64Array;

  /** Undefined if the slots do not fit. */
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
