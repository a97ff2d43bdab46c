import type { HostArrayType } from '@omnifft/core/backend';
import type { ParallelProgram } from '@omnifft/simd';
import { type Addressing, assemble, Code, NO_RESULT, OP, printKernel, printSteps } from '@omnifft/wasm/internal';
import type { Layout } from './layout.js';

/** The parameters of the module's `run`. An address for each port follows them. */
const [ROUTINE, ITEM, END, PRIVATE, SCRATCH, BLOCK, FIRST_PORT] = [0, 1, 2, 3, 4, 5, 6];

/**
 * Prints a module over shared memory whose `run` is an `Entry`. Its loop over items tests for the end only after each
 * item, so `run` must be given at least one.
 */
export function printModule(
  program: ParallelProgram,
  layout: Layout,
  ArrayType: HostArrayType,
): Uint8Array<ArrayBuffer> {
  const ports = layout.stagingAt.length;
  const parameters = FIRST_PORT + ports;
  const code = new Code();
  let integers = 0;

  for (const [number, { loops, steps, privateSlots }] of program.routines.entries()) {
    const addressing: Addressing = (base) => {
      if (typeof base !== 'number') return { parameter: BLOCK, offset: layout.constantsAt.get(base) as number };
      if (base < ports) return { parameter: FIRST_PORT + base, offset: 0 };
      if (privateSlots.has(base)) return { parameter: PRIVATE, offset: layout.privateAt.get(base) as number };
      return { parameter: SCRATCH, offset: layout.sharedAt.get(base) as number };
    };
    code.get(ROUTINE).int(number).byte(OP.i32Eq).byte(OP.if).byte(NO_RESULT).byte(OP.loop).byte(NO_RESULT);
    // The item's number is split into the counters of the routine's loops, innermost first.
    let itemsEach = 1;
    for (const [depth, { extent }] of [...loops.entries()].reverse()) {
      code.get(ITEM).int(itemsEach).byte(OP.i32DivU).int(extent).byte(OP.i32RemU);
      code.set(parameters + depth);
      itemsEach *= extent;
    }
    integers = Math.max(integers, printSteps(code, steps, loops, { kernels: program.kernels, parameters, addressing }));
    code.get(ITEM).plus(1).tee(ITEM).get(END).byte(OP.i32LtU).byte(OP.brIf).byte(0).byte(OP.end).byte(OP.end);
  }

  const kernels = program.kernels.map((kernel) => printKernel(kernel, ArrayType));
  return assemble([...kernels, { parameters, integers, vectors: 0, code }], { sharedMemory: true });
}
