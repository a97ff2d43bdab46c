import type { HostArrayType } from '@omnifft/core/backend';
import type { ParallelProgram, Routine } from '@omnifft/simd';
import { type Addressing, FIRST_ADDRESS, printRoutines } from '@omnifft/wasm/internal';
import type { Layout } from './layout.js';

/** The addresses among the parameters of the module's `run`. There is one for each port from `FIRST_PORT` on. */
const [PRIVATE, SCRATCH, BLOCK, FIRST_PORT] = [0, 1, 2, 3].map((at) => FIRST_ADDRESS + at);

/** Prints a module over shared memory whose `run` is an `Entry`. It must be given at least one item. */
export function printModule(
  program: ParallelProgram,
  layout: Layout,
  ArrayType: HostArrayType,
): Uint8Array<ArrayBuffer> {
  const ports = layout.stagingAt.length;
  const addressingOf =
    ({ privateSlots }: Routine): Addressing =>
    (base) => {
      if (typeof base !== 'number') return { parameter: BLOCK, offset: layout.constantsAt.get(base) as number };
      if (base < ports) return { parameter: FIRST_PORT + base, offset: 0 };
      if (privateSlots.has(base)) return { parameter: PRIVATE, offset: layout.privateAt.get(base) as number };
      return { parameter: SCRATCH, offset: layout.sharedAt.get(base) as number };
    };
  return printRoutines(program, ArrayType, FIRST_PORT + ports, addressingOf, true);
}
