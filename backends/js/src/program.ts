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
import { assignStorage, mayShareMemory, printLoop } from '@omnifft/core/ir';
import { Call, draftCall, type Filler } from './calls.js';
import { extras } from './extras.js';
import { type Memory, ownMemory } from './memory.js';
import { schedule } from './schedule.js';
import type { Shape } from './shape.js';
import { stripKernel } from './strips.js';
import type { Workspace } from './workspace.js';

const MOST_BYTES = 2 ** 33;

const total = (lengths: readonly number[]): number => lengths.reduce((sum, length) => sum + length, 0);

const fillAtOnce: Filler = (work) => {
  for (const _ of work);
};

export type CallOrLoop = Call | { readonly count: number; readonly steps: readonly CallOrLoop[] };

/**
 * Kernels see only `Float64Array`s, which keeps them monomorphic and is the precision of JavaScript's arithmetic
 * anyway. So 32-bit data is widened on the way in, and f32 is rounded once on the way out.
 */
export class JsProgram implements Program {
  private readonly description: string;
  private readonly ArrayType: HostArrayType;
  /** Whether every operand is copied in or out. If not, the caller's `Float64Array`s are used directly. */
  protected readonly isStaged: boolean;
  protected readonly inputCount: number;
  protected readonly runsInPlace: boolean;
  private readonly copiers: readonly ((from: HostArray, to: HostArray) => void)[];
  private readonly lengths: readonly number[];
  private readonly counters = new Int32Array(64);
  protected steps: readonly CallOrLoop[];
  protected memory: Memory;

  constructor(original: PlanIR, memoryLimit: number, workspace: Workspace, filler = fillAtOnce) {
    // The printed kernels compute in floating point. In a prime field every kernel is interpreted, so any shape will
    // do.
    const field = original.arithmetic.kind === 'modular' ? extras.primeField?.(original.arithmetic.modulus) : undefined;
    const { plan, shapes } = schedule(original, ({ key }) => field !== undefined || key in workspace.kernels);
    const { slotOf, scratch, runsInPlace } = assignStorage(plan);
    const ports = [...plan.inputs, ...plan.outputs];
    this.ArrayType = hostArrayType(plan.arithmetic);
    this.inputCount = plan.inputs.length;
    this.runsInPlace = runsInPlace;
    this.copiers = ports.map(regionCopier);
    this.lengths = ports.map(({ buffer }) => scalarsIn(buffer));

    const lines: string[] = [];
    let tableLength = 0;
    const prepare = (stage: Stage, repeats: readonly Loop[]): (() => readonly CallOrLoop[]) => {
      const heading = `${'  '.repeat(repeats.length)}${stage.kind === 'butterfly' ? `radix ${stage.point.extent}` : stage.kind}`;
      const line = [heading, ...stage.loops.map(printLoop)].join(' ');
      if (stage.kind === 'tile') {
        lines.push(line);
        const inner = stage.stages.map((nested) => prepare(nested, [...repeats, ...stage.loops]));
        return () =>
          stage.loops.reduceRight(
            (steps, { extent }): CallOrLoop[] => [{ count: extent, steps }],
            inner.flatMap((bind) => bind()),
          );
      }
      const shape = shapes.get(stage) as Shape;
      const { key } = shape;
      const printed = field ? undefined : workspace.kernels[key];
      const call = draftCall(stage, shape, repeats, plan.arithmetic, slotOf);
      const tableStart = tableLength;
      tableLength += call.tableLength;
      lines.push(printed ? line : `${line} (interpreted)`);
      return () => {
        const kernel = (shared && printed?.inWorkspace) ?? printed?.anywhere ?? stripKernel(shape, field);
        return [call.bind(kernel, this.memory, tableStart, filler)];
      };
    };
    const prepared = plan.stages.map((stage) => prepare(stage, []));

    const isNarrow = this.ArrayType !== Float64Array;
    // 32-bit operands are always copied. An operand of doubles needs a copy only if it is an input that may also be
    // passed as the output, and the plan cannot run in place.
    const staging = this.lengths.map((length, port) =>
      isNarrow || (port < this.inputCount && !runsInPlace) ? length : 0,
    );
    const scratchBytes = 8 * total([...scratch, ...staging]);
    checkMemory(8 * tableLength + scratchBytes + total(this.lengths) * (isNarrow ? 4 : 8), memoryLimit, MOST_BYTES);
    const shared = field ? undefined : workspace.lend([...this.lengths, ...scratch, tableLength]);
    this.isStaged = isNarrow || shared !== undefined;
    this.memory = shared ?? ownMemory([...staging, ...scratch, tableLength]);
    this.description = [...lines, `bytes: ${8 * tableLength} of tables, ${scratchBytes} of scratch`].join('\n');
    this.steps = prepared.flatMap((bind) => bind());
  }

  run(operands: readonly (HostArray | DeviceArray)[]): void {
    const { memory, inputCount, isStaged } = this;
    const { storage, arrays } = memory;
    memory.enter?.();
    for (let port = 0; port < operands.length; port++) {
      const array = viewOf(operands[port]);
      const isInput = port < inputCount;
      if (!isStaged && !(isInput && !this.runsInPlace && this.overlapsOutput(array, operands)))
        storage[port] = array as Float64Array;
      else if (isInput) this.copiers[port](array, arrays[port]);
    }
    this.runSteps(this.steps, 0);
    for (let port = 0; port < operands.length; port++) {
      // A cached plan must not keep the caller's arrays alive.
      if (!isStaged) storage[port] = arrays[port];
      else if (port >= inputCount) this.copiers[port](arrays[port], viewOf(operands[port]));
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
    this.memory = ownMemory([]);
  }

  protected overlapsOutput(input: HostArray, operands: readonly (HostArray | DeviceArray)[]): boolean {
    for (let port = this.inputCount; port < operands.length; port++) {
      if (mayShareMemory(input, viewOf(operands[port]))) return true;
    }
    return false;
  }

  private runSteps(steps: readonly CallOrLoop[], depth: number): void {
    for (let at = 0; at < steps.length; at++) {
      const step = steps[at];
      if (step instanceof Call) step.run(this.counters);
      else {
        for (let count = 0; count < step.count; count++) {
          this.counters[depth] = count;
          this.runSteps(step.steps, depth + 1);
        }
      }
    }
  }
}
