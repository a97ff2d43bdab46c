import type { HostArray } from '@omnifft/core';
import { FFTError } from '@omnifft/core';
import type { DeviceArray, Program, Signal } from '@omnifft/core/backend';
import { hostArrayType, messageOf, ViewArray } from '@omnifft/core/backend';
import type { ChunkPass, PassOperand, Problem, RunOptions } from '@omnifft/core/internal';
import { inputArray, OUTPUT_ARRAY, scalarsOf, sharesMemory } from '@omnifft/core/internal';
import type { Pipeline } from './pipeline.js';
import { MemoryStore } from './store.js';
import type { Stores } from './transfer.js';

type Operands = readonly (HostArray | DeviceArray)[];

/** Presents a pipeline as a backend's `Program`, which runs on arrays in the host's memory. */
export class HostProgram implements Program {
  private readonly ports: readonly { readonly array: string; readonly length: number }[];
  private readonly inputCount: number;
  private readonly runsInPlace: boolean;
  private own?: Stores;

  /**
   * With `restoresInput`, an in-place run that fails restores its input, so that another backend can retry it. `refusal`
   * is the error with which the backend refused the whole problem, if that was tried.
   */
  constructor(
    private readonly problem: Problem,
    private readonly pipeline: Pipeline,
    private readonly restoresInput: boolean,
    private readonly refusal?: unknown,
  ) {
    const names = [...problem.inputs.map((_, position) => inputArray(position)), OUTPUT_ARRAY];
    this.ports = [...problem.inputs, ...problem.outputs].flatMap((layout, at) => {
      const parts = layout.element === 'split' ? 2 : 1;
      return new Array(parts).fill({ array: names[at], length: scalarsOf(layout) / parts });
    });
    this.inputCount = this.ports.findIndex(({ array }) => array === OUTPUT_ARRAY);
    this.runsInPlace = !restoresInput && readsBeforeWriting(pipeline.compiled.passes, names.slice(0, -1));
  }

  run(operands: Operands): void {
    this.pipeline.runSync(this.storesOf(this.withInputsApart(operands.map(memoryOf))));
  }

  async runAsync(operands: Operands, signal?: Signal, onProgress?: RunOptions['onProgress']): Promise<void> {
    const given = operands.map(memoryOf);
    let arrays = given;
    try {
      await this.pipeline.run(
        () => {
          arrays = this.withInputsApart(given);
          return this.storesOf(arrays);
        },
        { signal, onProgress },
      );
    } catch (error) {
      for (const [port, array] of arrays.entries())
        if (this.restoresInput && array !== given[port]) given[port].set(array);
      throw error;
    }
  }

  encode(): void {
    const reason = 'a plan that runs in chunks cannot encode, since the host moves its data';
    const why = this.refusal ? `. It is in chunks because ${messageOf(this.refusal)}` : '';
    throw new FFTError('UNSUPPORTED', `${reason}; use run()${why}`);
  }

  resident(port: number): DeviceArray {
    return new ViewArray(this.allocate(this.ports[port].length));
  }

  describe(): string {
    return this.pipeline.describe();
  }

  dispose(): void {
    this.own = undefined;
    this.pipeline.dispose();
  }

  /** Copies the inputs that a chunk would overwrite before another had read them. */
  private withInputsApart(arrays: readonly HostArray[]): HostArray[] {
    const outputs = arrays.slice(this.inputCount);
    return arrays.map((array, port) => {
      const isOverwrittenBy = (output: HostArray, part: number): boolean =>
        sharesMemory(array, output) && !(this.runsInPlace && part === port && array.byteOffset === output.byteOffset);
      if (port >= this.inputCount || !outputs.some(isOverwrittenBy)) return array;
      const copy = this.allocate(array.length);
      copy.set(array);
      return copy;
    });
  }

  private storesOf(arrays: readonly HostArray[]): Stores {
    const given: Record<string, MemoryStore[]> = {};
    for (const [port, { array }] of this.ports.entries()) {
      given[array] = [...(given[array] ?? []), new MemoryStore(arrays[port])];
    }
    this.own ??= this.ownStores();
    return { ...this.own, ...given };
  }

  /** The arrays that the caller does not pass: the scratch and the constants. */
  private ownStores(): Stores {
    const { scratch, constants } = this.pipeline.compiled;
    const arrays = [...constants, ...[...scratch].map(([name, length]) => [name, this.allocate(length)] as const)];
    return Object.fromEntries(arrays.map(([name, array]) => [name, [new MemoryStore(array)]]));
  }

  private allocate(length: number): HostArray {
    return new (hostArrayType(this.problem.arithmetic))(length);
  }
}

function memoryOf(operand: HostArray | DeviceArray): HostArray {
  return ArrayBuffer.isView(operand) ? operand : (operand.view as HostArray);
}

/**
 * Whether the passes can run in place. They can if the inputs are read only before the output is first written, or in
 * that same pass by chunks that write exactly the positions that they have read.
 */
function readsBeforeWriting(passes: readonly ChunkPass[], inputArrays: readonly string[]): boolean {
  const arrayOf = ({ windows }: PassOperand): string => windows[0].array;
  const placesOf = ({ shape, element, windows }: PassOperand): string =>
    JSON.stringify([shape, element, windows.map(({ array: _, ...box }) => box)]);
  const first = passes.findIndex(({ output }) => arrayOf(output) === OUTPUT_ARRAY);
  return passes.every(({ inputs, output }, at) =>
    inputs
      .filter((operand) => at >= first && inputArrays.includes(arrayOf(operand)))
      .every((operand) => at === first && placesOf(operand) === placesOf(output)),
  );
}
