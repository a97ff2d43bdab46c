import type { HostArrayType, Loop } from '@omnifft/core/backend';
import type { Argument, Kernel, Routine, Statement } from '@omnifft/simd';
import { printKernel } from './kernel.js';
import { indented, integer, plus } from './literals.js';

/** The C expression for the address of a slot or a block of constants. */
export type Addressing = (base: NonNullable<Argument['base']>) => string;

/** Prints steps, and collects the kernels that they call. Kernels with the same text become one function. */
export class StepPrinter {
  private readonly ArrayType: HostArrayType;
  private readonly kernelNames = new Map<string, string>();

  constructor(ArrayType: HostArrayType) {
    this.ArrayType = ArrayType;
  }

  kernels(): string[] {
    return [...this.kernelNames].map(([text, name]) => `static __attribute__((noinline)) void ${name}${text}`);
  }

  steps(steps: readonly Statement[], repeats: readonly Loop[], addressing: Addressing): string[] {
    return steps.flatMap((step) => {
      if ('kernel' in step) {
        const cursors = step.arguments.map((argument) => printArgument(argument, repeats, addressing));
        return `${this.nameOf(step.kernel)}(${cursors.join(', ')});`;
      }
      const counter = `r${repeats.length}`;
      return [
        `for (word ${counter} = 0; ${counter} < ${integer(step.repeat.extent)}; ${counter}++) {`,
        ...indented(this.steps(step.steps, [...repeats, step.repeat], addressing)),
        '}',
      ];
    });
  }

  /** Prints the body of a function that runs one item of a routine. The item's number is in the C variable `item`. */
  item({ loops, steps }: Routine, addressing: Addressing): string[] {
    let inside = 1;
    const counters = loops.toReversed().map(({ extent }, at) => {
      const counter = `word r${loops.length - 1 - at} = item / ${integer(inside)} % ${integer(extent)};`;
      inside *= extent;
      return counter;
    });
    return [...counters, ...this.steps(steps, loops, addressing)];
  }

  private nameOf(kernel: Kernel): string {
    const text = printKernel(kernel, this.ArrayType);
    const name = this.kernelNames.get(text) ?? `kernel${this.kernelNames.size}`;
    this.kernelNames.set(text, name);
    return name;
  }
}

function printArgument({ base, index }: Argument, repeats: readonly Loop[], addressing: Addressing): string {
  const terms = index.terms.map(({ loop, stride }) => ` + r${repeats.indexOf(loop)} * ${integer(stride)}`);
  return `${base === undefined ? '0' : addressing(base)}${plus(index.offset)}${terms.join('')}`;
}
