import type { HostArrayType, Loop } from '@omnifft/core/backend';
import type { Argument, Kernel, Statement, VectorProgram } from '@omnifft/simd';
import { assemble, Code, NO_RESULT, OP } from './assembler.js';
import { printKernel } from './kernel.js';

/**
 * Tells where a storage slot or a block of constants is: at an offset from one of `run`'s parameters, or else from the
 * start of memory.
 */
export type Addressing = (base: NonNullable<Argument['base']>) => {
  readonly parameter?: number;
  readonly offset: number;
};

/**
 * Prints a module whose `run` takes the addresses that the program works on. Each kernel is a function of its own,
 * because an engine's optimised code takes effect only at a function's next call, and one long call would never get it.
 */
export function printModule(
  program: VectorProgram,
  ArrayType: HostArrayType,
  parameters: number,
  addressing: Addressing,
): Uint8Array<ArrayBuffer> {
  const code = new Code();
  const integers = printSteps(code, program.steps, [], { kernels: program.kernels, parameters, addressing });
  const kernels = program.kernels.map((kernel) => printKernel(kernel, ArrayType));
  return assemble([...kernels, { parameters, integers, vectors: 0, code }]);
}

/**
 * Describes the function that calls the kernels. Its locals after the parameters are the counters of the loops around a
 * step, outermost first.
 */
export interface Caller {
  /** The module's first functions, so that a kernel's position here is its function index. */
  readonly kernels: readonly Kernel[];
  readonly parameters: number;
  readonly addressing: Addressing;
}

/** Appends steps that run inside the loops `outer`, and returns how many counters are needed in all. */
export function printSteps(code: Code, steps: readonly Statement[], outer: readonly Loop[], caller: Caller): number {
  const { kernels, parameters, addressing } = caller;
  let deepest = outer.length;

  const printArgument = ({ base, index }: Argument, repeats: readonly Loop[]): void => {
    const { parameter, offset } = base === undefined ? { offset: 0 } : addressing(base);
    if (parameter === undefined) code.int(offset + index.offset);
    else code.get(parameter).plus(offset + index.offset);
    for (const { loop, stride } of index.terms) {
      code
        .get(parameters + repeats.indexOf(loop))
        .int(stride)
        .byte(OP.i32Mul)
        .byte(OP.i32Add);
    }
  };

  const printStep = (step: Statement, repeats: readonly Loop[]): void => {
    if ('kernel' in step) {
      for (const argument of step.arguments) printArgument(argument, repeats);
      code.byte(OP.call).unsigned(kernels.indexOf(step.kernel));
      return;
    }
    const counter = parameters + repeats.length;
    deepest = Math.max(deepest, repeats.length + 1);
    code.int(0).set(counter).byte(OP.loop).byte(NO_RESULT);
    for (const inner of step.steps) printStep(inner, [...repeats, step.repeat]);
    code.get(counter).plus(1).tee(counter).int(step.repeat.extent).byte(OP.i32LtU).byte(OP.brIf).byte(0).byte(OP.end);
  };

  for (const step of steps) printStep(step, outer);
  return deepest;
}
