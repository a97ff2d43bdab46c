/** One sweep over the data, as the planner asks a backend to price it. */
export interface Pass {
  /** The size of the pass's DFT, or 1 for a map. */
  readonly radix: number;
  /** Its data is real on one side and a half spectrum on the other. */
  readonly real?: boolean;
  /** Its results are multiplied by coefficients. */
  readonly twiddled?: boolean;
  /** It reads through an index table or under guards. */
  readonly irregular?: boolean;
  /** How many iterations are adjacent in memory where it writes. */
  readonly writeRun: number;
  /** How many iterations are adjacent in memory where it reads. */
  readonly readRun: number;
}

export interface TileLimits {
  /** The most elements in a tile's local buffer, for a line that is contiguous in memory. */
  readonly contiguous: number;
  /** The same for a strided line, which shares its tile with its neighbours. */
  readonly strided: number;
  /**
   * The longest convolution to keep in one tile. A convolution is split without a transpose, so this limit may be lower
   * than `contiguous`.
   */
  readonly convolution: number;
  /** When a line is split, the length of factor to aim for. A shorter one leaves room for more lines in each tile. */
  readonly factor: number;
  /** How many strided lines the backend runs together. */
  readonly width: number;
  /** True if a tile may hold other tiles, as on a CPU. The locals of such an outer tile may be of any size. */
  readonly nests: boolean;
}

/** All that the planner knows of a device. Costs are for one point, in any one unit. */
export interface Target {
  /** The DFT sizes that may be the body of a butterfly. */
  readonly radices: readonly number[];
  /** Absent on a device with no fast local memory. */
  readonly tile?: TileLimits;
  passCost(pass: Pass): number;
  /** What a tile, or a pass outside any tile, pays to read and write main memory. */
  readonly memoryCost: number;
  /**
   * The device runs every plan on a few kernels that take their counts and strides as arguments. The planner then
   * searches nothing, consults no cost, and folds no map into a butterfly, which would make a new kind of kernel.
   */
  readonly sharesKernels?: boolean;
}
