import type { Decomposition } from '../chunking/decomposition.js';
import type { ChunkLimits } from '../chunking/pass.js';
import type { Strategy } from '../contract/backend.js';
import type { RealOperation } from '../ir/nodes.js';
import type { Plannable } from '../planner/plan.js';

/** A caller's spec, checked and with every default filled in. Making one is quick at any size, and plans nothing. */
export interface Problem extends Plannable {
  /** The optional operations of the IR that its stages use. A backend that lacks one is not given the problem. */
  readonly operations?: readonly RealOperation[];
  /** Present if the problem can run in chunks: the plain data from which its family's `decompose` takes it apart. */
  readonly outline?: { readonly kind: string };
  /** True if running it in chunks takes no more passes over the data than running it whole, as for frames of a signal. */
  readonly chunksInOnePass?: boolean;
}

/** The part of a family that runs a problem in chunks, when it is too large for one device. */
export interface Chunking {
  /** Undefined if the problem cannot be cut into chunks within these limits. */
  decompose(problem: Problem, limits: ChunkLimits): Decomposition | undefined;
}

/** What the header of a file says about the array in it. */
export interface StoredArray {
  readonly shape: readonly number[];
  readonly isComplex: boolean;
}

/** How a family transforms one file into another. Its problems must run in chunks, and its specs take strides. */
export interface FileSupport<Spec> {
  /** The fields of a spec that the caller may give, besides `kind`, `shape` and `precision`. */
  readonly keys: readonly (keyof Spec & string)[];
  /** The fields that follow from the file. Default: the file's shape. */
  fieldsFor?(given: Spec, stored: StoredArray): Partial<Spec>;
}

/** Transforms that share a type of spec, and all that the rest of omnifft may know about them. */
export interface Family<Spec extends { readonly kind: string }> {
  readonly kinds: readonly Spec['kind'][];
  /** Checks a spec of one of `kinds`. `strategy` is the caller's own option, and never a choice of the tuner's. */
  problemOf(spec: Spec, strategy?: Strategy): Problem;
  readonly files?: FileSupport<Spec>;
}
