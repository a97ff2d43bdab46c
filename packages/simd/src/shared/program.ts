import type { LogicalBuffer, Loop, Table } from '@omnifft/core/backend';
import type { ConstantBlock, Instruction } from '../program.js';

/**
 * A kernel that serves every stage of one shape. It is two nested loops around a straight-line body, and its one
 * argument is the address of a record of 32-bit integers:
 *
 * - the count of the outer loop, and that of the inner loop;
 * - for each cursor but the first: its start, what the inner loop adds to it, and what the outer loop then adds;
 * - displacements, which the body's `offset` instructions read.
 *
 * Cursor 0 is the record's address, and does not move.
 */
export interface SharedKernel {
  readonly lanes: number;
  readonly cursors: number;
  readonly body: readonly Instruction[];
}

export const [OUTER_COUNT, INNER_COUNT] = [0, 1];
/** A cursor's fields in the record, from its start. */
export const [INNER_STEP, OUTER_STEP] = [1, 2];

/** The position in the record of a cursor's start. For one more than the last cursor, that of the first displacement. */
export function startOf(cursor: number): number {
  return 3 * cursor - 1;
}

/** Stand-ins for the operands whose guards fail: one that must read as zero, and one that may be overwritten. */
export const ZEROS: LogicalBuffer = { name: 'zeros', length: 16, components: 2 };
export const DISCARDED: LogicalBuffer = { name: 'discarded', length: 16, components: 2 };

/** Memory that a cursor moves through. A table lies in memory as its values do, in the plan's precision. */
export type Base = LogicalBuffer | Table | ConstantBlock;

/** One call of a shared kernel. */
export interface Launch {
  /** Says all that decides the kernel's instructions on one machine, in one arithmetic. */
  readonly key: string;
  /** Generates the kernel, for a backend that does not have it yet. */
  generate(): SharedKernel;
  /** The starts in it are byte offsets from `bases`. */
  readonly record: readonly number[];
  /** The base of each cursor, from cursor 1. */
  readonly bases: readonly Base[];
  /** The bytes that an enclosing loop adds to a field of the record in each iteration. */
  readonly moves: readonly { readonly loop: Loop; readonly field: number; readonly bytes: number }[];
}

/** Runs steps `count` times. `locals` gives the byte offsets in the scratch of the buffers that only they use. */
export interface SharedLoop {
  readonly loop?: Loop;
  readonly count: number;
  readonly steps: readonly SharedStep[];
  readonly locals?: ReadonlyMap<LogicalBuffer, number>;
}

export type SharedStep = Launch | SharedLoop;

/** A plan as calls of shared kernels. */
export interface SharedProgram {
  /** These steps fill `kept`, and need to run only once while that memory stays. */
  readonly setup: readonly SharedStep[];
  readonly steps: readonly SharedStep[];
  /** The bytes of each buffer that must last from run to run. */
  readonly kept: ReadonlyMap<LogicalBuffer, number>;
  /** The byte offset in the scratch of each port, and of each other temporary. */
  readonly offsets: ReadonlyMap<LogicalBuffer, number>;
  readonly scratchBytes: number;
}
