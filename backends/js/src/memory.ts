/** A program's slots: its ports, its scratch, and last its tables. */
export interface Memory {
  readonly arrays: readonly Float64Array[];
  /** What kernels see of each slot: an array, and where the slot starts in it. */
  readonly storage: Float64Array[];
  readonly bases: readonly number[];
  /** To be filled before the first run. */
  readonly tables: Float64Array;
  /** Comes before each run. */
  enter?(): void;
}

export function ownMemory(lengths: readonly number[]): Memory {
  const arrays = lengths.map((length) => new Float64Array(length));
  return { arrays, storage: [...arrays], bases: lengths.map(() => 0), tables: arrays[arrays.length - 1] };
}
