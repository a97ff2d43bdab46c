import type { Index, Loop } from '@omnifft/core/backend';

/** What the scheduler needs to know of a CPU. A backend passes this to `vectorTarget` and `scheduleForVectors`. */
export interface Machine {
  /** Scalars in its widest vector: a power of two. */
  readonly lanes: number;
  /** If true, kernels may contain `fma` and `fnma` instructions. */
  readonly fusedMultiplyAdd: boolean;
  /** Scalars in its narrowest vector, for stages that cannot fill a wider one. Default: `lanes`. */
  readonly fewestLanes?: number;
  /** Two vectors shuffle cheaply only within segments of this many lanes. Default: `lanes`. */
  readonly segmentLanes?: number;
  /**
   * True if the code goes through a C compiler, which keeps a large codelet in registers far better than a WebAssembly
   * engine does. Large radices are then priced lower.
   */
  readonly compiledAhead?: boolean;
}

/** A guard on a memory access, which holds where 0 ≤ cursor + offset < limit. */
export interface Condition {
  readonly cursor: number;
  readonly offset: number;
  readonly limit: number;
}

/**
 * Where an instruction reads or writes memory. The byte address is the value of the cursor numbered `cursor`, plus
 * `offset`, plus the value of `indirect` if there is one. Unless all the conditions in `when` hold, the address may be
 * invalid, and the backend must not touch it.
 */
export interface Address {
  readonly cursor: number;
  readonly offset: number;
  /** An 'offset' instruction, which has read a gather's byte offset from a table. */
  readonly indirect?: Instruction;
  readonly when: readonly Condition[];
}

/** The `position`th run of `size` lanes in a vector. */
export interface Part {
  readonly size: number;
  readonly position: number;
}

/**
 * The lane-by-lane operations that a backend must print for floating-point plans. For inputs a, b and c, `fma` is a·b +
 * c and `fnma` is c − a·b. These two appear only if the machine has `fusedMultiplyAdd`.
 */
export type FloatOperation = 'add' | 'sub' | 'mul' | 'neg' | 'fma' | 'fnma';
/**
 * The lane-by-lane operations that a backend must print for plans in a prime field, whose lanes are unsigned 32-bit
 * words that wrap round. `mul` and `mulHigh` give the low and high words of a product. `less` gives all ones where its
 * first input is the smaller, and zero elsewhere.
 */
export type WordOperation = 'add' | 'sub' | 'mul' | 'mulHigh' | 'min' | 'less' | 'and';
/**
 * The further operations on floats that a backend must print if its capabilities declare `operations`. `max` gives NaN
 * if either input is NaN. `and` and `or` work on the bits, and `exponent` shifts them right until the significand has
 * gone. A constant may then be Infinity.
 */
export type NonlinearOperation = 'max' | 'sqrt' | 'div' | 'and' | 'or' | 'exponent';
export type Operation = FloatOperation | WordOperation | NonlinearOperation;

/**
 * `load` replaces a part of its input, or of zero if it has none, and `store` writes a part of its input. `splat` puts
 * one scalar in every lane, `offset` reads a 32-bit integer, and `prefetch` only brings a cache line in.
 */
export type Transfer = 'load' | 'store' | 'splat' | 'offset' | 'prefetch';

/**
 * One instruction of a kernel's straight-line body. The object also stands for its result, so later instructions list
 * it among their `inputs`. A backend can name variables by `id`: ids count from zero in each kernel, with gaps.
 */
export type Instruction = { readonly id: number; readonly inputs: readonly Instruction[] } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: Operation }
  /** Picks lanes from the two inputs laid end to end. */
  | { readonly op: 'shuffle'; readonly lanes: readonly number[] }
  | { readonly op: Transfer; readonly at: Address; readonly part: Part }
);

export interface KernelLoop {
  readonly count: number;
  /** How far each cursor moves from one iteration to the next. */
  readonly steps: readonly number[];
  /** Added before the last iteration, which then overlaps its neighbour in place of running past the end. */
  readonly lastAdjustment?: readonly number[];
}

/**
 * A nest of loops, outermost first, around a straight-line body, which a backend prints as one function. The function's
 * parameters are the cursors: integers that the loops advance, each a byte address or a counter for guards.
 */
export interface Kernel {
  /** Scalars in each of its vectors. */
  readonly lanes: number;
  /** The number of cursors. */
  readonly cursors: number;
  readonly loops: readonly KernelLoop[];
  readonly body: readonly Instruction[];
}

/**
 * Twiddles or other constants, in the order that a kernel reads them. Before the first run, a backend reserves `bytes`
 * of memory for the block and calls `fill` with the position of that memory.
 */
export interface ConstantBlock {
  readonly bytes: number;
  fill(memory: ArrayBufferLike, byteOffset: number): void;
  /** The same as a generator that yields every so often, for `finishInSlices`. */
  filling(memory: ArrayBufferLike, byteOffset: number): Generator<unknown, void>;
}

/**
 * The value that a kernel call passes for one cursor: the address of `base` plus `index`, which depends on the counters
 * of the enclosing repeats. `base` is a slot's number or a block of constants. A cursor that only counts for guards has
 * no base.
 */
export interface Argument {
  readonly base?: number | ConstantBlock;
  readonly index: Index;
}

export interface KernelCall {
  readonly kernel: Kernel;
  readonly arguments: readonly Argument[];
}

/** A loop around statements. Its iterations are independent, except that they reuse the same scratch memory. */
export interface Repeat {
  readonly repeat: Loop;
  readonly steps: readonly Statement[];
  /** The scratch slots whose contents do not outlive an iteration. A slot may be listed more than once. */
  readonly locals: readonly { readonly slot: number; readonly bytes: number }[];
}

/** A call of a kernel, or a loop around further statements. A backend tells them apart by `'kernel' in statement`. */
export type Statement = KernelCall | Repeat;

/**
 * A plan scheduled for a CPU with vectors. A backend prints each of the `kernels` as a function, fills in the
 * `constants`, allocates the scratch, and runs the `steps` in order. That takes no knowledge of transforms.
 */
export interface VectorProgram {
  readonly steps: readonly Statement[];
  readonly kernels: readonly Kernel[];
  readonly constants: readonly ConstantBlock[];
  /** The size of each scratch slot. Slots are numbered through the plan's inputs, its outputs and then the scratch. */
  readonly scratchBytes: readonly number[];
  /** An input and an output may be the same memory. */
  readonly runsInPlace: boolean;
  /** The schedule as text for people: each stage's loops, lanes and layouts, and the memory used. */
  readonly description: string;
}
