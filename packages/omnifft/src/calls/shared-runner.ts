import type { HostArray } from '@omnifft/core';
import type { Device, Program } from '@omnifft/core/backend';
import { draftByRules, draftUnvalidated, type Problem, RULES, withoutSubroutines } from '@omnifft/core/internal';
import { wasm } from '@omnifft/wasm';
import { bindShared, SHARED_TARGET } from '@omnifft/wasm/internal';
import { MANY_CALLS } from './cache.js';
import type { Runner } from './unchecked-plan.js';

/**
 * Runs a problem on `wasm`'s shared kernels, which takes no compiling. Returns undefined if they cannot serve. That
 * includes any failure of the engine, which ordinary planning will meet too, and then work round or report.
 */
export function sharedRunner(problem: Problem): Runner | undefined {
  try {
    const device = wasm.open();
    if (device instanceof Promise) return void device.catch(() => {});
    const plan = draftUnvalidated(problem, SHARED_TARGET);
    const program = bindShared(device, plan);
    // Compiled code would repeat the setup stages in every run, which costs more than it would save.
    return program && (plan.setupStages ? program : new SpecialisingRunner(problem, device, program));
  } catch {
    return undefined;
  }
}

/** After many calls, this compiles the same recipes with constant strides and with their maps folded in. */
class SpecialisingRunner implements Runner {
  private calls = 0;

  constructor(
    private readonly problem: Problem,
    private readonly device: Device,
    private program: Program,
  ) {}

  run(operands: readonly HostArray[]): void {
    if (++this.calls === MANY_CALLS) this.specialise(operands);
    this.program.run(operands);
  }

  dispose(): void {
    this.program.dispose();
  }

  private specialise(operands: readonly HostArray[]): void {
    let compiled: Program | undefined;
    try {
      const { ir } = draftByRules(this.problem, { target: SHARED_TARGET, rules: RULES, revise: withoutSubroutines });
      compiled = this.device.compile(ir, { memoryLimit: Infinity }) as Program;
      if (giveSameBits(this.program, compiled, operands)) [this.program, compiled] = [compiled, this.program];
    } catch {
      // The shared kernels go on serving if the engine has no memory for more.
    }
    compiled?.dispose();
  }
}

/**
 * A function must give the same bits at every call. Folding a map into a butterfly can change them, where a product
 * then fuses with a sum or a known zero is dropped. Any change of rounding shows on noise, and zeros show their signs.
 */
function giveSameBits(a: Program, b: Program, like: readonly HostArray[]): boolean {
  const operands = like.map((operand) => operand.slice());
  const [inputs, output] = [operands.slice(0, -1), operands[operands.length - 1]];
  const bitsFrom = (program: Program): Int32Array => {
    program.run(operands);
    return new Int32Array(output.slice().buffer);
  };
  return [(at: number) => Math.sin(at * at), () => 0, () => 1].every((valueAt) => {
    for (const input of inputs) for (let at = 0; at < input.length; at++) input[at] = valueAt(at);
    const [first, second] = [bitsFrom(a), bitsFrom(b)];
    return first.every((word, at) => word === second[at]);
  });
}
