/** One sweep over the data, as the planner asks a backend to price it. */
export interface Pass {
  /** 1 for a map. */
  readonly radix: number;
  /** Its data is real on one side and a half spectrum on the other. */
  readonly real?: boolean;
  /** Its results are multiplied by coefficients. */
  readonly twiddled?: boolean;
  /** It reads through an index table or under guards. */
  readonly irregular?: boolean;
  /** How many iterations are adjacent in memory where it writes. */
  readonly writeRun: number;
  /** The same where it reads. */
  readonly readRun: number;
}

export interface TileLimits {
  /** The most elements in a tile's local buffer, for a line that is contiguous in memory. */
  readonly contiguous: number;
  /** The same for a strided line, which shares its tile with its neighbours. */
  readonly strided: number;
  /** The longest convolution to keep in one tile. Splitting one needs no transpose, so it may pay sooner. */
  readonly convolution: number;
  /** The longest factor to aim for when a line is split, which may be shorter so that its tiles can be wider. */
  readonly factor: number;
  /** How many strided lines the backend runs together. */
  readonly width: number;
  /** A tile may hold tiles, and then its locals have no limit. */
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
}
