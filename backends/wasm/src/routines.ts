import type { HostArrayType } from '@omnifft/core/backend';
import type { ParallelProgram, Routine } from '@omnifft/simd';
import { assemble, Code, NO_RESULT, OP } from './assembler.js';
import { printKernel } from './kernel.js';
import { type Addressing, printSteps } from './module.js';

/** The first parameters of the module's `run`. The addresses that the program works on follow them. */
const [ROUTINE, ITEM, END] = [0, 1, 2];
export const FIRST_ADDRESS = 3;

/**
 * Prints a module whose `run` does the items of one routine from a first up to an end. Its loop over items tests for
 * the end only after each item, so `run` must be given at least one.
 */
export function printRoutines(
  { routines, kernels }: ParallelProgram,
  ArrayType: HostArrayType,
  parameters: number,
  addressingOf: (routine: Routine) => Addressing,
  sharedMemory: boolean,
): Uint8Array<ArrayBuffer> {
  const code = new Code();
  let integers = 0;

  for (const [number, routine] of routines.entries()) {
    const { loops, steps } = routine;
    const addressing = addressingOf(routine);
    code.get(ROUTINE).int(number).byte(OP.i32Eq).byte(OP.if).byte(NO_RESULT).byte(OP.loop).byte(NO_RESULT);
    // The item's number is split into the counters of the routine's loops, innermost first.
    let itemsEach = 1;
    for (const [depth, { extent }] of [...loops.entries()].reverse()) {
      code.get(ITEM).int(itemsEach).byte(OP.i32DivU).int(extent).byte(OP.i32RemU);
      code.set(parameters + depth);
      itemsEach *= extent;
    }
    integers = Math.max(integers, printSteps(code, steps, loops, { kernels, parameters, addressing }));
    code.get(ITEM).plus(1).tee(ITEM).get(END).byte(OP.i32LtU).byte(OP.brIf).byte(0).byte(OP.end).byte(OP.end);
  }

  const functions = kernels.map((kernel) => printKernel(kernel, ArrayType));
  return assemble([...functions, { parameters, integers, vectors: 0, code }], { sharedMemory });
}
