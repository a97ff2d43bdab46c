// Long runs in slices. Only asynchronous planning uses this file, so synchronous bundles do without it.

import {
  type Device,
  type DeviceArray,
  type HostArray,
  type PlanIR,
  type Settings,
  viewOf,
} from '@omnifft/core/backend';
import { Call } from './calls.js';
import { device as ownDevice, sharedWorkspace } from './device.js';
import { type CallOrLoop, JsProgram } from './program.js';

type Operands = readonly (HostArray | DeviceArray)[];

/** The iterations of a kernel between two points at which a run may be interrupted. */
const SLICE_ITERATIONS = 4096;

/**
 * For `omnifft`, which gives it only long plans: builds a program whose runs can be interrupted. It gives nothing for
 * another backend's device, or for a wrapper of this one that compiles in another way.
 */
export function compileSliceable(
  device: Device,
  plan: PlanIR,
  { memoryLimit }: Settings,
): Generator<unknown, SliceableJsProgram> | undefined {
  return device.compile === ownDevice.compile && !device.compileAsync ? build(plan, memoryLimit) : undefined;
}

function* build(plan: PlanIR, memoryLimit: number): Generator<unknown, SliceableJsProgram> {
  const fills: Iterable<void>[] = [];
  const program = new SliceableJsProgram(plan, memoryLimit, sharedWorkspace(), (work) => fills.push(work));
  for (const work of fills.splice(0)) yield* work;
  return program;
}

class SliceableJsProgram extends JsProgram {
  readonly program = this;

  /** A program in the shared workspace is small, and must run in one go, since the next program would overwrite it. */
  get isShort(): boolean {
    return this.memory.enter !== undefined;
  }

  bind(given: Operands): { staging: (HostArray | undefined)[]; compute(operands: Operands): Iterable<number> } {
    const { steps, inputCount } = this;
    const { arrays, storage } = this.memory;
    const isCopied = (operand: HostArray | DeviceArray, port: number): boolean =>
      this.isStaged || (port < inputCount && !this.runsInPlace && this.overlapsOutput(viewOf(operand), given));
    const staging = given.map((operand, port) => (isCopied(operand, port) ? arrays[port] : undefined));
    return {
      staging,
      *compute(operands) {
        const bound = storage.map((own, slot) =>
          slot < operands.length && !staging[slot] ? (viewOf(operands[slot]) as Float64Array) : own,
        );
        const total = iterationsIn(steps);
        let [done, due] = [0, 0];
        for (const iterations of runSteps(steps, [], bound)) {
          done += iterations;
          if (done < due) continue;
          due = done + SLICE_ITERATIONS;
          yield done / total;
        }
      },
    };
  }
}

function iterationsIn(steps: readonly CallOrLoop[]): number {
  const each = (step: CallOrLoop): number =>
    step instanceof Call
      ? step.counts.slice(step.tileDepth).reduce((a, b) => a * b, step.frame.outerCount * step.frame.innerCount)
      : step.count * iterationsIn(step.steps);
  return steps.reduce((total, step) => total + each(step), 0);
}

/** Yields the number of iterations in each call of a kernel. `counters` are those of the enclosing tiles' loops. */
function* runSteps(
  steps: readonly CallOrLoop[],
  counters: readonly number[],
  storage: readonly Float64Array[],
): Iterable<number> {
  for (const step of steps) {
    if (step instanceof Call) yield* runCall(step, counters, storage);
    else for (let count = 0; count < step.count; count++) yield* runSteps(step.steps, [...counters, count], storage);
  }
}

/** Runs a leaf on a frame of its own, so that a run which is abandoned leaves the program as it was. */
function* runCall(call: Call, counters: readonly number[], storage: readonly Float64Array[]): Iterable<number> {
  const { kernel, counts, steps, tileDepth, frame: whole } = call;
  const starts = whole.starts.slice();
  const frame = { ...whole, storage, starts };
  const advance = (strides: Int32Array, times: number): void => {
    for (let stream = 0; stream < starts.length; stream++) starts[stream] += Math.imul(strides[stream], times);
  };
  const columns = Math.min(whole.innerCount, SLICE_ITERATIONS);
  const rows = Math.floor(SLICE_ITERATIONS / columns);
  const repeats = counts.slice(tileDepth).reduce((a, b) => a * b, 1);
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (let row = 0; row < whole.outerCount; row += rows) {
      for (let column = 0; column < whole.innerCount; column += columns) {
        starts.set(whole.starts);
        for (let depth = counts.length - 1, rest = repeat; depth >= 0; depth--) {
          advance(steps[depth], depth < tileDepth ? counters[depth] : rest % counts[depth]);
          rest = Math.floor(rest / counts[depth]);
        }
        advance(whole.outerSteps, row);
        advance(whole.innerSteps, column);
        frame.outerCount = Math.min(rows, whole.outerCount - row);
        frame.innerCount = Math.min(columns, whole.innerCount - column);
        kernel(frame);
        yield frame.outerCount * frame.innerCount;
      }
    }
  }
}
