import type { DeviceArray, Program } from '../contract/backend.js';
import type { Port } from '../ir/nodes.js';
import { mayShareMemory, regionCopier, scalarsIn } from '../ir/region.js';
import type { Arithmetic, HostArray } from '../math/ring.js';
import { hostArrayType } from '../math/ring.js';

type Operands = readonly (HostArray | DeviceArray)[];
type Run = NonNullable<Program['runAsync']>;

/**
 * Wraps a program so that a run in place on host arrays saves its input first, and puts it back if the run fails.
 * Another backend can then take over the run.
 */
export function restoringInput(program: Program, arithmetic: Arithmetic, inputs: readonly Port[]): Program {
  const ArrayType = hostArrayType(arithmetic);
  const lengths = inputs.map(({ buffer }) => scalarsIn(buffer));
  const copiers = inputs.map(regionCopier);
  /** The arrays that the last run saved its input in. They are used again, so only runs that overlap allocate. */
  let idle: HostArray[] | undefined;

  const save = (operands: Operands): HostArray[] | undefined => {
    if (!isInPlaceOnHost(operands, lengths.length)) return undefined;
    const saved = idle ?? lengths.map((length) => new ArrayType(length));
    idle = undefined;
    for (let port = 0; port < saved.length; port++) copiers[port](operands[port] as HostArray, saved[port]);
    return saved;
  };
  const restore = (saved: readonly HostArray[], operands: Operands): void => {
    for (const [port, array] of saved.entries()) {
      // The caller may have detached it meanwhile.
      if ((operands[port] as HostArray).length >= array.length) copiers[port](array, operands[port] as HostArray);
    }
  };
  const guarded = (run: Run, ...args: Parameters<Run>): void | Promise<void> => {
    const [operands] = args;
    const saved = save(operands);
    if (!saved) return run.apply(program, args);
    try {
      const running = run.apply(program, args);
      if (running) return settle(running, saved, operands);
      idle = saved;
    } catch (error) {
      restore(saved, operands);
      throw error;
    }
  };
  const settle = async (running: Promise<void>, saved: HostArray[], operands: Operands): Promise<void> => {
    try {
      await running;
      idle = saved;
    } catch (error) {
      restore(saved, operands);
      throw error;
    }
  };
  return {
    run: (operands, signal) => guarded(program.run, operands, signal),
    runAsync: (...args) => guarded(program.runAsync ?? program.run, ...args),
    encode: program.encode?.bind(program),
    resident: (port) => program.resident(port),
    describe: () => program.describe(),
    dispose() {
      idle = undefined;
      program.dispose();
    },
  };
}

function isInPlaceOnHost(operands: Operands, inputCount: number): boolean {
  for (let port = 0; port < operands.length; port++) if (!ArrayBuffer.isView(operands[port])) return false;
  for (let input = 0; input < inputCount; input++) {
    for (let output = inputCount; output < operands.length; output++) {
      if (mayShareMemory(operands[input] as HostArray, operands[output] as HostArray)) return true;
    }
  }
  return false;
}
