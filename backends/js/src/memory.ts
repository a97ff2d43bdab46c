/** A program's slots: its ports, its scratch, and last its tables. */
export interface Memory {
  readonly arrays: readonly Float64Array[];
  /** What kernels see of each slot: an array, and where the slot starts in it. */
  readonly storage: Float64Array[];
  readonly bases: readonly number[];
  /** The array to fill with the program's tables before the first run. */
  readonly tables: Float64Array;
  /** Must be called before each run. In the shared workspace, it loads this program's tables. */
  enter?(): void;
}

/** Allocates an array for each slot, for a program that does not use the shared workspace. */
export function ownMemory(lengths: readonly number[]): Memory {
  const arrays = lengths.map((length) => new Float64Array(length));
  return { arrays, storage: [...arrays], bases: lengths.map(() => 0), tables: arrays[arrays.length - 1] };
}
