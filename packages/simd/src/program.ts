import type { Index, Loop } from '@omnifft/core/backend';

/** What the scheduler needs to know of a CPU. */
export interface Machine {
  /** Scalars in its widest vector: a power of two. */
  readonly lanes: number;
  readonly fusedMultiplyAdd: boolean;
  /** Scalars in its narrowest vector, for stages that cannot fill a wider one. Default: `lanes`. */
  readonly fewestLanes?: number;
  /** Two vectors shuffle cheaply only within segments of this many lanes. Default: `lanes`. */
  readonly segmentLanes?: number;
  /** Its code goes through a C compiler, which keeps a large codelet in registers far better than an engine does. */
  readonly compiledAhead?: boolean;
}

/** Holds where 0 ≤ cursor + offset < limit. */
export interface Condition {
  readonly cursor: number;
  readonly offset: number;
  readonly limit: number;
}

/** The byte address cursor + offset + indirect. Unless all conditions hold it may be anything, and is not touched. */
export interface Place {
  readonly cursor: number;
  readonly offset: number;
  /** An 'offset' instruction. */
  readonly indirect?: Instruction;
  readonly when: readonly Condition[];
}

/** The `position`th run of `size` lanes in a vector. */
export interface Part {
  readonly size: number;
  readonly position: number;
}

/** `fma` is a·b + c, and `fnma` is c − a·b. */
export type FloatOperation = 'add' | 'sub' | 'mul' | 'neg' | 'fma' | 'fnma';
/** A prime field's lanes are unsigned 32-bit words that wrap round. `less` gives all ones or zero. */
export type WordOperation = 'add' | 'sub' | 'mul' | 'mulHigh' | 'min' | 'less' | 'and';
export type Operation = FloatOperation | WordOperation;

/**
 * `load` replaces a part of its input, or of zero if it has none, and `store` writes a part of its input. `splat` puts
 * one scalar in every lane, `offset` reads a 32-bit integer, and `prefetch` only brings a cache line in.
 */
export type Transfer = 'load' | 'store' | 'splat' | 'offset' | 'prefetch';

/** One step of straight-line code, which stands for its own result. Ids count from zero in each kernel, with gaps. */
export type Instruction = { readonly id: number; readonly inputs: readonly Instruction[] } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: Operation }
  /** Picks lanes from the two inputs laid end to end. */
  | { readonly op: 'shuffle'; readonly lanes: readonly number[] }
  | { readonly op: Transfer; readonly at: Place; readonly part: Part }
);

export interface KernelLoop {
  readonly count: number;
  /** How far each cursor moves from one iteration to the next. */
  readonly steps: readonly number[];
  /** Added before the last iteration, which then overlaps its neighbour in place of running past the end. */
  readonly lastAdjustment?: readonly number[];
}

/** A loop nest, outermost first, over a body. Its parameters are the cursors: addresses, or counters for guards. */
export interface Kernel {
  /** Scalars in each of its vectors. */
  readonly lanes: number;
  readonly cursors: number;
  readonly loops: readonly KernelLoop[];
  readonly body: readonly Instruction[];
}

/** Constants in the order that one kernel reads them. */
export interface ConstantBlock {
  readonly bytes: number;
  fill(memory: ArrayBufferLike, byteOffset: number): void;
}

/** A cursor's first value: the address of a storage slot or a block, if any, plus an index over the repeats. */
export interface Argument {
  readonly base?: number | ConstantBlock;
  readonly index: Index;
}

export interface KernelCall {
  readonly kernel: Kernel;
  readonly arguments: readonly Argument[];
}

/** The iterations are independent, but for the scratch that they share. */
export interface Repeat {
  readonly repeat: Loop;
  readonly steps: readonly Statement[];
  /** That scratch: nothing in it outlives an iteration. A slot may be listed more than once. */
  readonly locals: readonly { readonly slot: number; readonly bytes: number }[];
}

export type Statement = KernelCall | Repeat;

/** A plan scheduled for a CPU with vectors. Printing it takes no knowledge of transforms. */
export interface VectorProgram {
  readonly steps: readonly Statement[];
  readonly kernels: readonly Kernel[];
  readonly constants: readonly ConstantBlock[];
  /** Slots are numbered through the plan's inputs, its outputs and then these. */
  readonly scratchBytes: readonly number[];
  /** An input and an output may be the same memory. */
  readonly runsInPlace: boolean;
  readonly description: string;
}
