import {
  checkMemory,
  type DeviceArray,
  type HostArray,
  type HostArrayType,
  hostArrayType,
  type Loop,
  type PlanIR,
  type Program,
  regionCopier,
  type Stage,
  scalarsIn,
  ViewArray,
  viewOf,
} from '@omnifft/core/backend';
import { assignStorage, mayShareMemory, printLoop } from '@omnifft/core/internal';
import { Call } from './calls.js';
import type { Kernel } from './frame.js';
import { primeField } from './prime-field.js';
import { schedule } from './schedule.js';
import type { Shape } from './shape.js';
import { stripKernel } from './strips.js';

const MOST_BYTES = 2 ** 33;
const EMPTY = new Float64Array(0);

/** The kernel that the build printed for the key of a shape. */
export type Printed = (key: string) => Kernel | undefined;

type Step = Call | { readonly count: number; readonly steps: readonly Step[] };

/**
 * Kernels see only `Float64Array`s, which keeps them monomorphic and is the precision of JavaScript's arithmetic
 * anyway. So 32-bit data is widened on the way in, and f32 is rounded once on the way out.
 */
export class JsProgram implements Program {
  private readonly description: string;
  private readonly ArrayType: HostArrayType;
  private readonly isNarrow: boolean;
  private readonly inputCount: number;
  private readonly runsInPlace: boolean;
  private readonly copiers: readonly ((from: HostArray, to: HostArray) => void)[];
  private readonly lengths: readonly number[];
  private readonly counters = new Int32Array(64);
  private steps: readonly Step[];
  private staging: readonly Float64Array[];
  /** By slot: the ports, during a run, and then the scratch. */
  private storage: Float64Array[];

  constructor(original: PlanIR, memoryLimit: number, kernelFor: Printed) {
    // The printed kernels compute in floats. A prime field's are all interpreted, so any shape will do.
    const field = original.arithmetic.kind === 'modular' ? primeField(original.arithmetic.modulus) : undefined;
    const { plan, shapes } = schedule(original, ({ key }) => field !== undefined || kernelFor(key) !== undefined);
    const { slotOf, scratch, runsInPlace } = assignStorage(plan);
    const ports = [...plan.inputs, ...plan.outputs];
    this.ArrayType = hostArrayType(plan.arithmetic);
    this.isNarrow = this.ArrayType !== Float64Array;
    this.inputCount = plan.inputs.length;
    this.runsInPlace = runsInPlace;
    this.copiers = ports.map(regionCopier);
    this.lengths = ports.map(({ buffer }) => scalarsIn(buffer));

    const lines: string[] = [];
    let tableBytes = 0;
    const prepare = (stage: Stage, repeats: readonly Loop[]): (() => readonly Step[]) => {
      const heading = `${'  '.repeat(repeats.length)}${stage.kind === 'butterfly' ? `radix ${stage.point.extent}` : stage.kind}`;
      const line = [heading, ...stage.loops.map(printLoop)].join(' ');
      if (stage.kind === 'tile') {
        lines.push(line);
        const inner = stage.stages.map((nested) => prepare(nested, [...repeats, ...stage.loops]));
        return () =>
          stage.loops.reduceRight(
            (steps, { extent }): Step[] => [{ count: extent, steps }],
            inner.flatMap((bind) => bind()),
          );
      }
      const shape = shapes.get(stage) as Shape;
      const printed = field ? undefined : kernelFor(shape.key);
      const call = Call.prepare(stage, shape, repeats, plan.arithmetic);
      lines.push(printed ? line : `${line} (interpreted)`);
      tableBytes += call.tableBytes;
      return () => [call.bind(printed ?? stripKernel(shape.instructions, field), slotOf)];
    };
    const prepared = plan.stages.map((stage) => prepare(stage, []));

    // Doubles are used where they lie, so only an input that is also the output needs a copy.
    const stagingLengths = this.lengths.map((length, port) =>
      this.isNarrow || (port < this.inputCount && !runsInPlace) ? length : 0,
    );
    const total = (lengths: readonly number[]): number => lengths.reduce((sum, length) => sum + length, 0);
    const scratchBytes = 8 * (total(scratch) + total(stagingLengths));
    checkMemory(tableBytes + scratchBytes + total(this.lengths) * (this.isNarrow ? 4 : 8), memoryLimit, MOST_BYTES);
    this.description = [...lines, `bytes: ${tableBytes} of tables, ${scratchBytes} of scratch`].join('\n');
    this.staging = stagingLengths.map((length) => new Float64Array(length));
    this.storage = [...this.staging, ...scratch.map((length) => new Float64Array(length))];
    this.steps = prepared.flatMap((bind) => bind());
  }

  run(operands: readonly (HostArray | DeviceArray)[]): void {
    const { storage, staging, inputCount, isNarrow } = this;
    for (let port = 0; port < operands.length; port++) {
      const array = viewOf(operands[port]);
      const isInput = port < inputCount;
      const isStaged = isNarrow || (isInput && !this.runsInPlace && this.overlapsOutput(array, operands));
      storage[port] = isStaged ? staging[port] : (array as Float64Array);
      if (isStaged && isInput) this.copiers[port](array, staging[port]);
    }
    this.runSteps(this.steps, 0);
    for (let port = 0; port < operands.length; port++) {
      if (isNarrow && port >= inputCount) this.copiers[port](staging[port], viewOf(operands[port]));
      storage[port] = staging[port];
    }
  }

  resident(port: number): DeviceArray {
    return new ViewArray(new this.ArrayType(this.lengths[port]));
  }

  describe(): string {
    return this.description;
  }

  dispose(): void {
    this.steps = [];
    this.staging = this.storage = [EMPTY];
  }

  private overlapsOutput(input: HostArray, operands: readonly (HostArray | DeviceArray)[]): boolean {
    for (let port = this.inputCount; port < operands.length; port++) {
      if (mayShareMemory(input, viewOf(operands[port]))) return true;
    }
    return false;
  }

  private runSteps(steps: readonly Step[], depth: number): void {
    for (let at = 0; at < steps.length; at++) {
      const step = steps[at];
      if (step instanceof Call) step.run(this.storage, this.counters);
      else {
        for (let count = 0; count < step.count; count++) {
          this.counters[depth] = count;
          this.runSteps(step.steps, depth + 1);
        }
      }
    }
  }
}
