// Long runs on a backend that computes on the caller's thread: their order, their copies, progress and aborts.

import type { DeviceArray, Program } from '../contract/backend.js';
import { viewOf } from '../contract/view-array.js';
import type { PlanIR } from '../ir/nodes.js';
import { scalarsIn } from '../ir/region.js';
import { checkNotShrunk, sliceCopiers } from '../ir/slice-copiers.js';
import type { HostArray } from '../math/ring.js';
import { onAbort, type Signal } from '../support/aborts.js';
import type { Coroutine } from '../support/coroutine.js';
import { milliseconds } from '../support/host.js';
import type { Progress } from '../support/progress.js';
import { finishInSlices } from '../support/slices.js';

type Operands = readonly (HostArray | DeviceArray)[];

/** A backend's program, with a second way to run that can be interrupted and gives the same bits. */
export interface SliceableProgram {
  readonly program: Program;
  /** The program has turned out to be one whose runs are short, and is to be used as it is. */
  readonly isShort?: boolean;
  /** Prepares a run without touching any array. The run must still work if the program is disposed of afterwards. */
  bind(operands: Operands): BoundRun;
}

/** A program that took long to build, but whose runs are short. */
export interface ShortProgram {
  readonly program: Program;
  readonly isShort: true;
}

export interface BoundRun {
  /** For each port, the array through which its operand must be copied, if the kernels cannot use the operand itself. */
  readonly staging: readonly (HostArray | undefined)[];
  /** Computes, given the operands again. About every millisecond it yields the fraction that is done. */
  compute(operands: Operands): Iterable<number>;
  /** Called once, when the run is over or has been abandoned. */
  release?(): void;
}

/** Progress is counted in thousandths of the computation, and one more unit for delivering the result. */
const TOTAL = 1001;
const REPORT_MS = 8;

/** A run that has been asked for and is not over. */
interface PendingRun {
  start(): void;
  finishAtOnce(): void;
}

/**
 * The pending runs of all programs, in order. Only the first has started: programs may share their scratch, and one run
 * may read the resident array that an earlier one writes. They all compute on one thread, so this costs no time.
 */
const queue = /* @__PURE__ */ new Set<PendingRun>();

/** For a synchronous call, which must come after the pending runs and cannot wait for them. */
function finishPendingRuns(): void {
  if (queue.size > 0) for (const pending of queue) pending.finishAtOnce();
}

export class SlicedProgram implements Program {
  private readonly inputCount: number;
  private readonly lengths: readonly number[];
  private readonly copiers: readonly ReturnType<typeof sliceCopiers>[];

  constructor(
    private readonly sliceable: SliceableProgram,
    { inputs, outputs }: PlanIR,
  ) {
    const ports = [...inputs, ...outputs];
    this.inputCount = inputs.length;
    this.lengths = ports.map(({ buffer }) => scalarsIn(buffer));
    this.copiers = ports.map(sliceCopiers);
  }

  run(operands: Operands): void {
    finishPendingRuns();
    this.sliceable.program.run(operands);
  }

  runAsync(
    given: Operands,
    signal?: Signal,
    onProgress?: (progress: Progress) => void,
    inputStays = false,
  ): Promise<void> {
    const bound = this.sliceable.bind(given);
    return new Promise((resolve, reject) => {
      let work: Generator<number, void>;
      try {
        work = inputStays ? this.slicesOf(given, bound.staging, bound) : this.begin(given, bound);
      } catch (error) {
        bound.release?.();
        throw error;
      }
      const leave = (): void => {
        if (!queue.delete(pending)) return;
        ignoreAbort();
        work.return();
        bound.release?.();
      };
      let [hasStarted, hasFailed] = [false, false];
      const report = onProgress && ((progress: Progress) => hasFailed || onProgress(progress));
      const pending: PendingRun = {
        start() {
          if (hasStarted) return;
          hasStarted = true;
          finishInSlices(reporting(work, report), signal)
            .finally(() => {
              leave();
              queue.values().next().value?.start();
            })
            .then(resolve, reject);
        },
        finishAtOnce() {
          try {
            while (!work.next().done);
          } catch (error) {
            hasFailed = true;
            reject(error);
          }
          leave();
          // The last report and the promise's settling still come in a later turn, outside the other caller's run.
          pending.start();
        },
      };
      const ignoreAbort = onAbort(signal, () => {
        leave();
        reject(signal?.reason);
        queue.values().next().value?.start();
      });
      queue.add(pending);
      if (queue.size === 1) pending.start();
    });
  }

  resident(port: number): DeviceArray {
    // The backend knows its arrays by their class, so the object itself must be the one that is handed out.
    const array = this.sliceable.program.resident(port);
    const [read, write] = [array.read.bind(array), array.write.bind(array)];
    array.read = () => {
      finishPendingRuns();
      return read();
    };
    array.write = (source) => {
      finishPendingRuns();
      return write(source);
    };
    return array;
  }

  describe(): string {
    return this.sliceable.program.describe();
  }

  dispose(): void {
    this.sliceable.program.dispose();
  }

  /** Reads the host inputs now, since the caller may change them as soon as the call returns. */
  private begin(given: Operands, bound: BoundRun): Generator<number, void> {
    const uncopied = [...bound.staging];
    const operands = given.map((operand, port) => {
      if (port >= this.inputCount || !ArrayBuffer.isView(operand)) return operand;
      const staging = uncopied[port];
      if (!staging || queue.size > 0) return operand.slice(0, this.lengths[port]);
      for (const copy of this.copiers[port]) copy(operand, staging);
      uncopied[port] = undefined;
      return staging;
    });
    return this.slicesOf(operands, uncopied, bound);
  }

  private *slicesOf(operands: Operands, staging: BoundRun['staging'], bound: BoundRun): Generator<number, void> {
    const { copiers, inputCount, lengths } = this;
    for (const [port, array] of staging.entries()) {
      if (!array || port >= inputCount) continue;
      for (const copy of copiers[port]) {
        copy(viewOf(operands[port]), array);
        yield 0;
      }
    }
    yield* bound.compute(operands);
    for (const [port, array] of staging.entries()) {
      if (!array) checkNotShrunk(viewOf(operands[port]).length, lengths[port]);
      if (!array || port < inputCount) continue;
      for (const copy of copiers[port]) {
        yield 1;
        copy(array, viewOf(operands[port]));
      }
    }
  }
}

/** Passes on the fractions that a run yields as its progress. The last report comes when the output is complete. */
function* reporting(work: Iterator<number>, onProgress?: (progress: Progress) => void): Coroutine<void> {
  let due = -Infinity;
  for (let step = work.next(); !step.done; step = work.next()) {
    if (onProgress && milliseconds() >= due) {
      onProgress({ task: 'run', done: Math.floor(step.value * (TOTAL - 1)), total: TOTAL });
      due = milliseconds() + REPORT_MS;
    }
    yield;
  }
  onProgress?.({ task: 'run', done: TOTAL, total: TOTAL });
}
