import type { Arithmetic, Element } from '../math/ring.js';
import type { Index, Loop } from './affine.js';

/** An array of elements. Only inputs and outputs have a fixed layout: components side by side. */
export interface LogicalBuffer {
  readonly name: string;
  readonly length: number;
  /** A buffer of one component reads with a zero imaginary part, and keeps the real part of what is written. */
  readonly components: 1 | 2;
}

/** Constants that a rule supplies. They are computed when first asked for, and read as zero out of range. */
export interface Table {
  readonly name: string;
  readonly length: number;
  readonly components: 1 | 2;
  values(): Float64Array;
  /** If present, this computes the values in an array of their exact length, which spares allocating and copying them. */
  writeTo?(values: Float64Array): void;
}

/** Positions from 0 to `bound` − 1, for the permutations that strides cannot express. */
export interface IndexTable {
  readonly name: string;
  readonly length: number;
  readonly bound: number;
  values(): Int32Array;
}

/** Holds where 0 ≤ index < limit. */
export interface Guard {
  readonly index: Index;
  readonly limit: number;
}

/** Adds stride·table[index] to a position. */
export interface Gather {
  readonly table: IndexTable;
  readonly index: Index;
  readonly stride: number;
}

/** Where a guard fails, memory is not touched: a load gives zero and a write is skipped. */
export interface Access {
  readonly buffer: LogicalBuffer;
  readonly index: Index;
  readonly guards: readonly Guard[];
  /** Loads only. Writes stay affine, so that a backend can invert them or share them out among threads. */
  readonly gather?: Gather;
}

/** A value that depends on the loop counters alone. A backend tabulates it in whatever order it reads it. */
export type Coefficient =
  /** W(order)^(a·b), for `exponent` [a, b]. */
  | { readonly op: 'root'; readonly order: number; readonly exponent: readonly [Index, Index] }
  | { readonly op: 'table'; readonly table: Table; readonly index: Index };

export type Expr =
  | Coefficient
  | { readonly op: 'load'; readonly access: Access }
  | { readonly op: 'constant'; readonly value: Element }
  /** In a butterfly's writes: the DFT's output at the counter `point`. */
  | { readonly op: 'result' }
  /** `pack` is re(left) + i·re(right). */
  | { readonly op: 'add' | 'sub' | 'mul' | 'pack'; readonly left: Expr; readonly right: Expr }
  /**
   * `re` and `im` give real values. `reduce`, in a prime field, takes a load of any 32-bit word to its remainder;
   * every other value there is below the modulus.
   */
  | { readonly op: 'conj' | 're' | 'im' | 'reduce'; readonly operand: Expr }
  /** The greater of the real parts, or NaN if either is NaN. */
  | { readonly op: 'max'; readonly left: Expr; readonly right: Expr }
  /**
   * The square root and the natural logarithm of the real part. Infinity and NaN give themselves. Any other operand of
   * `sqrt` is at least zero, and of `log` is a positive normal number.
   */
  | { readonly op: 'sqrt' | 'log'; readonly operand: Expr };

/** The operations that only some transforms use. A backend gets one only if its capabilities declare it. */
export type RealOperation = 'max' | 'sqrt' | 'log';

export interface Write {
  readonly access: Access;
  readonly value: Expr;
}

/** In each iteration: evaluate `read` for each `point`, take the DFT of those values, and write for each `point`. */
export interface Butterfly {
  readonly kind: 'butterfly';
  readonly loops: readonly Loop[];
  /** Its extent is the radix. */
  readonly point: Loop;
  /** The DFT's root is W(radix)^direction. */
  readonly direction: 1 | -1;
  /** The DFT is wanted as one product with its matrix, and not factored. The result is the same. */
  readonly dense?: boolean;
  readonly read: Expr;
  readonly writes: readonly Write[];
}

/** In each iteration: evaluate the values and write them. */
export interface MapStage {
  readonly kind: 'map';
  readonly loops: readonly Loop[];
  readonly writes: readonly Write[];
}

/** In each iteration: run a nested plan with its own `locals`, which are small enough for a cache or a workgroup. */
export interface Tile {
  readonly kind: 'tile';
  readonly loops: readonly Loop[];
  readonly locals: readonly LogicalBuffer[];
  readonly stages: readonly Stage[];
}

export type Leaf = Butterfly | MapStage;

/**
 * The iterations of a stage are independent: none touches an element that another writes. An iteration of a leaf
 * reads all that it needs before it writes, and writes no element twice.
 */
export type Stage = Leaf | Tile;

export interface Port {
  readonly buffer: LogicalBuffer;
  /** Ranges over the elements that are the array's. The rest of the buffer is not the plan's to touch. */
  readonly region: Index;
}

/** Stages run in order. Inputs are never written, and nothing is read before it is written. */
export interface PlanIR {
  readonly arithmetic: Arithmetic;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly temporaries: readonly LogicalBuffer[];
  readonly stages: readonly Stage[];
  /**
   * How many of the first stages read no input, and write temporaries that no later stage writes. A backend that keeps
   * those temporaries may leave these stages out of every run but the first. Only a target that `sharesKernels` gets any.
   */
  readonly setupStages?: number;
}
