import type { Access, Coefficient, RealOperation } from '@omnifft/core/backend';
import type { SharedLayout } from './banks.js';
import type { Geometry, IterationBlock } from './geometry.js';

/** An access of the plan IR, as the threads of one iteration block make it. */
export interface MemoryReference {
  readonly block: IterationBlock;
  readonly access: Access;
}

/**
 * One operation that every thread of a dispatch performs. Its inputs and outputs are numbered values, each of which is
 * assigned once.
 */
export type Instruction = { readonly inputs: readonly number[]; readonly outputs: readonly number[] } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'add' | 'sub' | 'mul' | 'neg' | 'copy' | RealOperation }
  /** The forward DFT as one matrix product. Inputs and outputs have their components side by side. */
  | { readonly op: 'product' }
  /** Coefficients, loads and stores move whole elements of main memory, with a value for each component. */
  | { readonly op: 'coefficient'; readonly block: IterationBlock; readonly coefficient: Coefficient }
  | { readonly op: 'load' | 'store'; readonly reference: MemoryReference }
  /** A get or put moves one component through workgroup memory, in the plane that starts at word `base`. */
  | {
      readonly op: 'get' | 'put';
      readonly reference: MemoryReference;
      readonly layout: SharedLayout;
      readonly base: number;
    }
  | { readonly op: 'barrier' }
  /** Of two threads whose numbers differ in `bit`, the lower's second value changes places with the upper's first. */
  | { readonly op: 'swap'; readonly bit: number }
);

/** One kernel launch, scheduled but not yet printed. */
export interface Dispatch {
  readonly geometry: Geometry;
  readonly sharedWords: number;
  readonly instructions: readonly Instruction[];
  /** For `explain()`: the radices, and between them how the values change threads. */
  readonly outline: string;
}
