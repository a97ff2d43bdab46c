import type { Arithmetic, Leaf, LogicalBuffer, Loop } from '@omnifft/core/backend';
import { strideOf } from '@omnifft/core/ir';
import { addressingOf, NO_LOOP } from './addressing.js';
import type { Frame, Kernel } from './frame.js';
import type { Memory } from './memory.js';
import type { Shape } from './shape.js';

/** Takes the work of filling a table, and must do it before the first run. */
export type Filler = (work: Iterable<void>) => void;

/** A call for which nothing is allocated yet, so that the memory limit can be checked first. */
export interface DraftCall {
  readonly tableLength: number;
  /** Fills the call's tables, which go in the last slot from `tableStart` on, and returns the call. */
  bind(kernel: Kernel, memory: Memory, tableStart: number, filler: Filler): Call;
}

export function draftCall(
  leaf: Leaf,
  shape: Shape,
  repeats: readonly Loop[],
  arithmetic: Arithmetic,
  slotOf: ReadonlyMap<LogicalBuffer, number>,
): DraftCall {
  const strideWeight = (loop: Loop): number =>
    shape.streams.reduce(
      (total, stream) => total + (stream.kind === 'buffer' ? Math.log2(1 + Math.abs(strideOf(stream.index, loop))) : 0),
      0,
    );
  const loops = [NO_LOOP, NO_LOOP, ...leaf.loops.toSorted((a, b) => strideWeight(b) - strideWeight(a))];
  const [outer, inner] = loops.slice(-2);
  const addressings = shape.streams.map((stream) => addressingOf(stream, [...repeats, ...loops], arithmetic));
  const stepsOf = (loop: Loop): Int32Array => Int32Array.from(addressings, ({ index }) => strideOf(index, loop));
  return {
    tableLength: addressings.reduce((total, { tableLength }) => total + tableLength, 0),
    bind(kernel, { storage, bases, tables }, tableStart, filler) {
      const slots = Int32Array.from(shape.streams, (stream) =>
        stream.kind === 'buffer' ? (slotOf.get(stream.buffer) as number) : storage.length - 1,
      );
      const starts = slots.map((slot, stream) => (shape.streams[stream].kind === 'counter' ? 0 : bases[slot]));
      let next = tableStart;
      for (const [stream, { tableLength, fill }] of addressings.entries()) {
        if (!fill) continue;
        filler(fill(tables.subarray(next)));
        starts[stream] += next;
        next += tableLength;
      }
      // A printed kernel takes no separate step along its inner loop. A cursor's first move includes the way from where
      // the last iteration left it, and so it starts that much earlier.
      const [innerSteps, integers] = [stepsOf(inner), Int32Array.from(shape.integers)];
      for (const [stream, step] of innerSteps.entries()) {
        integers[shape.firstMoves[stream]] += step - shape.offsets[stream];
        starts[stream] -= step - shape.offsets[stream];
      }
      const frame = {
        outerCount: outer.extent,
        innerCount: inner.extent,
        storage,
        slots,
        starts,
        outerSteps: stepsOf(outer),
        innerSteps,
        integers,
        constants: Float64Array.from(shape.constants),
      };
      return new Call(kernel, frame, [...repeats, ...loops.slice(2, -2)], repeats.length, stepsOf);
    },
  };
}

/** A leaf stage bound to its kernel. The kernel runs the two innermost loops, and this class runs the others. */
export class Call {
  readonly kernel: Kernel;
  readonly frame: Frame;
  /** The extent of each loop that this class runs: first the enclosing tiles' loops, and then the leaf's own. */
  readonly counts: readonly number[];
  readonly steps: readonly Int32Array[];
  readonly tileDepth: number;

  constructor(
    kernel: Kernel,
    frame: Frame,
    loops: readonly Loop[],
    tileDepth: number,
    stepsOf: (loop: Loop) => Int32Array,
  ) {
    this.kernel = kernel;
    this.frame = frame;
    this.counts = loops.map(({ extent }) => extent);
    this.steps = loops.map(stepsOf);
    this.tileDepth = tileDepth;
  }

  /** Runs the leaf. `counters` holds the current iteration of each loop of the enclosing tiles. */
  run(counters: Int32Array, depth = 0): void {
    if (depth === this.counts.length) {
      this.kernel(this.frame);
      return;
    }
    const first = depth < this.tileDepth ? counters[depth] : 0;
    const end = depth < this.tileDepth ? first + 1 : this.counts[depth];
    this.advance(depth, first);
    for (let count = first; count < end; count++) {
      this.run(counters, depth + 1);
      this.advance(depth, 1);
    }
    this.advance(depth, -end);
  }

  private advance(depth: number, times: number): void {
    const steps = this.steps[depth];
    for (let stream = 0; stream < steps.length; stream++) this.frame.starts[stream] += Math.imul(steps[stream], times);
  }
}
