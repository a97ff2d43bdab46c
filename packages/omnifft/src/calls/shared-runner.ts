import type { HostArray } from '@omnifft/core';
import type { Device, Program } from '@omnifft/core/backend';
import { draftByRules, draftUnvalidated, type Problem, RULES, withoutSubroutines } from '@omnifft/core/internal';
import { basicWasm, bindShared, SHARED_TARGET } from '@omnifft/wasm/internal';
import type { Runner } from './unchecked-plan.js';

type Runnable = Pick<Runner, 'run'> & Partial<Runner>;

/** Compiling takes about as long as the shared kernels lose on this many bytes, where a run counts as at least 64 KiB. */
const BYTES_BEFORE_SPECIALISING = 2 ** 26;
const LEAST_BYTES_IN_A_RUN = 2 ** 16;

/**
 * Runs a problem on the shared kernels of `wasm`, which must be open. That takes no compiling. Returns undefined if they cannot serve. That
 * includes any failure of the engine, which ordinary planning will meet too, and then work round or report.
 */
export function sharedRunner(problem: Problem, willRepeat = false): Runner | undefined {
  try {
    const device = basicWasm.open() as Device;
    const plan = draftUnvalidated(problem, SHARED_TARGET);
    const program = bindShared(device, plan, willRepeat);
    // Compiled code would repeat the setup stages in every run, which costs more than it would save.
    return program && new SharedRunner(problem, device, program, willRepeat, !plan.setupStages);
  } catch {
    return undefined;
  }
}

/**
 * Most problems come once, so this forgets its program after the first run, which spares the garbage collector. After many
 * runs it compiles the same recipes with constant strides and with their maps folded in.
 */
class SharedRunner implements Runner {
  private bytesRun = 0;

  constructor(
    private readonly problem: Problem,
    private readonly device: Device,
    private program: Runnable | undefined,
    private keepsProgram: boolean,
    private maySpecialise: boolean,
  ) {}

  run(operands: readonly HostArray[]): void {
    this.program ??= bindShared(this.device, draftUnvalidated(this.problem, SHARED_TARGET), true) as Runnable;
    if (this.maySpecialise) {
      this.bytesRun += Math.max(LEAST_BYTES_IN_A_RUN, 2 * operands[0].byteLength);
      if (this.bytesRun > BYTES_BEFORE_SPECIALISING) this.program = this.specialised(this.program, operands);
    }
    this.program.run(operands);
    if (!this.keepsProgram) this.program = undefined;
    this.keepsProgram = true;
  }

  dispose(): void {
    this.program?.dispose?.();
  }

  private specialised(shared: Runnable, operands: readonly HostArray[]): Runnable {
    this.maySpecialise = false;
    let compiled: Program | undefined;
    try {
      const { ir } = draftByRules(this.problem, { target: SHARED_TARGET, rules: RULES, revise: withoutSubroutines });
      compiled = this.device.compile(ir, { memoryLimit: Infinity }) as Program;
      if (giveSameBits(shared, compiled, operands)) return compiled;
    } catch {
      // The shared kernels go on serving if the engine has no memory for more.
    }
    compiled?.dispose();
    return shared;
  }
}

/**
 * A function must give the same bits at every call. Folding a map into a butterfly can change them, where a product
 * then fuses with a sum or a known zero is dropped. Any change of rounding shows on noise, and zeros show their signs.
 */
function giveSameBits(a: Runnable, b: Runnable, like: readonly HostArray[]): boolean {
  const operands = like.map((operand) => operand.slice());
  const [inputs, output] = [operands.slice(0, -1), operands[operands.length - 1]];
  const bitsFrom = (program: Runnable): Int32Array => {
    program.run(operands);
    return new Int32Array(output.slice().buffer);
  };
  return [(at: number) => Math.sin(at * at), () => 0, () => 1].every((valueAt) => {
    for (const input of inputs) for (let at = 0; at < input.length; at++) input[at] = valueAt(at);
    const [first, second] = [bitsFrom(a), bitsFrom(b)];
    return first.every((word, at) => word === second[at]);
  });
}
