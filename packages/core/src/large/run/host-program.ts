import type { DeviceArray, HostArray, Program } from '../../contract.js';
import { sharesMemory } from '../../ir/region.js';
import { hostArrayType } from '../../math/ring.js';
import type { RunOptions } from '../../plan/types.js';
import { ViewArray } from '../../plan/view-array.js';
import { scalarsOf } from '../../problem/layout.js';
import type { Problem } from '../../problem/problem.js';
import type { Pass, Side } from '../passes/pass.js';
import { MemoryStore } from './store.js';
import type { Tour } from './tour.js';
import type { Stores } from './transfer.js';

type Operands = readonly (HostArray | DeviceArray)[];

/** A tour of arrays in the host's memory, behind a backend's contract. */
export class HostProgram implements Program {
  private readonly ports: readonly { readonly array: string; readonly length: number }[];
  private readonly inputCount: number;
  private readonly runsInPlace: boolean;
  private own?: Stores;

  /** With `restoresInput`, a run in place that fails puts its input back, for another backend to take. */
  constructor(
    private readonly problem: Problem,
    private readonly tour: Tour,
    private readonly restoresInput: boolean,
  ) {
    const names = [...['input', 'kernel'].slice(0, problem.inputs.length), 'output'];
    this.ports = [...problem.inputs, ...problem.outputs].flatMap((layout, at) => {
      const parts = layout.element === 'split' ? 2 : 1;
      return new Array(parts).fill({ array: names[at], length: scalarsOf(layout) / parts });
    });
    this.inputCount = this.ports.findIndex(({ array }) => array === 'output');
    this.runsInPlace = !restoresInput && readsBeforeWriting(tour.arrangement.passes);
  }

  run(operands: Operands): void {
    this.tour.runSync(this.storesOf(this.withInputsApart(operands.map(memoryOf))));
  }

  async start(operands: Operands, options: RunOptions): Promise<void> {
    const given = operands.map(memoryOf);
    let arrays = given;
    try {
      await this.tour.run(() => {
        arrays = this.withInputsApart(given);
        return this.storesOf(arrays);
      }, options);
    } catch (error) {
      for (const [port, array] of arrays.entries())
        if (this.restoresInput && array !== given[port]) given[port].set(array);
      throw error;
    }
  }

  resident(port: number): DeviceArray {
    return new ViewArray(this.allocate(this.ports[port].length));
  }

  describe(): string {
    return this.tour.describe();
  }

  dispose(): void {
    this.own = undefined;
    this.tour.dispose();
  }

  /** Copies the inputs that a chunk would overwrite before another had read them. */
  private withInputsApart(arrays: readonly HostArray[]): HostArray[] {
    const outputs = arrays.slice(this.inputCount);
    return arrays.map((array, port) => {
      const isSpoiledBy = (output: HostArray, part: number): boolean =>
        sharesMemory(array, output) && !(this.runsInPlace && part === port && array.byteOffset === output.byteOffset);
      if (port >= this.inputCount || !outputs.some(isSpoiledBy)) return array;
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

  /** The scratch, and a kernel that is fixed. */
  private ownStores(): Stores {
    const { outline } = this.problem;
    const kernel = outline?.family === 'convolution' ? outline.kernel : undefined;
    const scratch = [...this.tour.arrangement.scratch].map(([name, length]) => [
      name,
      [new MemoryStore(this.allocate(length))],
    ]);
    return { ...Object.fromEntries(scratch), ...(kernel && { kernel: [new MemoryStore(kernel)] }) };
  }

  private allocate(length: number): HostArray {
    return new (hostArrayType(this.problem.arithmetic))(length);
  }
}

function memoryOf(operand: HostArray | DeviceArray): HostArray {
  return ArrayBuffer.isView(operand) ? operand : (operand.view as HostArray);
}

/** The inputs are read only before the output is first written, or by chunks that write just what they have read. */
function readsBeforeWriting(passes: readonly Pass[]): boolean {
  const arrayOf = ({ windows }: Side): string => windows[0].array;
  const placesOf = ({ shape, element, windows }: Side): string =>
    JSON.stringify([shape, element, windows.map(({ array: _, ...box }) => box)]);
  const first = passes.findIndex(({ output }) => arrayOf(output) === 'output');
  return passes.every(({ inputs, output }, at) =>
    inputs
      .filter((side) => at >= first && ['input', 'kernel'].includes(arrayOf(side)))
      .every((side) => at === first && placesOf(side) === placesOf(output)),
  );
}
