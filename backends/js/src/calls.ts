import {
  type Arithmetic,
  argumentsOf,
  evaluator,
  type Index,
  type Leaf,
  type LogicalBuffer,
  type Loop,
  ringOf,
} from '@omnifft/core/backend';
import { enumerate, iterationsOf, rowMajor, scaled, strideOf } from '@omnifft/core/internal';
import type { Frame, Kernel } from './frame.js';
import type { Shape, Stream } from './shape.js';

const NO_LOOP: Loop = { name: 'once', extent: 1 };
const EMPTY = new Float64Array(0);

/** A stream's positions, and its table if it has one. */
interface Walk {
  readonly index: Index;
  readonly tableLength: number;
  table(): Float64Array;
}

function walkOf(stream: Stream, loops: readonly Loop[], arithmetic: Arithmetic): Walk {
  if ('terms' in stream) return { index: { offset: 0, terms: stream.terms }, tableLength: 0, table: () => EMPTY };
  const indexes = stream.kind === 'gather' ? [stream.gather.index] : argumentsOf(stream.coefficients[0]);
  const varying = loops.filter((loop) => indexes.some((index) => strideOf(index, loop) !== 0));
  const record = stream.kind === 'gather' ? 1 : 2 * stream.coefficients.length;
  const tableLength = record * iterationsOf(varying);

  const table = (): Float64Array => {
    if (stream.kind === 'gather') {
      const positions = stream.gather.table.values();
      return enumerate(stream.gather.index, varying).map((at) => stream.scale * (positions[at] ?? 0));
    }
    const values = new Float64Array(tableLength);
    for (const [column, coefficient] of stream.coefficients.entries()) {
      const evaluate = evaluator(coefficient, ringOf(arithmetic));
      const [a, b] = argumentsOf(coefficient).map((index) => enumerate(index, varying));
      for (let row = 0; row < a.length; row++) {
        const element = evaluate(b ? a[row] * b[row] : a[row]);
        values[row * record + 2 * column] = element[0];
        values[row * record + 2 * column + 1] = element[1];
      }
    }
    return values;
  };
  return { index: scaled(rowMajor(varying), record), tableLength, table };
}

/** A leaf, bound to its kernel. The kernel runs the two innermost loops, and this runs the others. */
export class Call {
  private readonly kernel: Kernel;
  private readonly frame: Frame;
  /** The storage slot of each stream, or −1. */
  private readonly slots: readonly number[];
  private readonly repeatSteps: readonly Int32Array[];
  private readonly ownCounts: readonly number[];
  private readonly ownSteps: readonly Int32Array[];

  /** Gives the table bytes that a call needs before making it, so that limits are checked first. */
  static prepare(
    leaf: Leaf,
    shape: Shape,
    repeats: readonly Loop[],
    arithmetic: Arithmetic,
  ): { tableBytes: number; bind(kernel: Kernel, slotOf: ReadonlyMap<LogicalBuffer, number>): Call } {
    const reach = (loop: Loop): number =>
      shape.streams.reduce(
        (total, stream) =>
          total +
          (stream.kind === 'buffer' ? Math.log2(1 + Math.abs(strideOf({ offset: 0, terms: stream.terms }, loop))) : 0),
        0,
      );
    const loops = [NO_LOOP, NO_LOOP, ...leaf.loops.toSorted((a, b) => reach(b) - reach(a))];
    const walks = shape.streams.map((stream) => walkOf(stream, [...repeats, ...loops], arithmetic));
    return {
      tableBytes: 8 * walks.reduce((total, { tableLength }) => total + tableLength, 0),
      bind: (kernel, slotOf) => new Call(kernel, shape, walks, repeats, loops, slotOf),
    };
  }

  private constructor(
    kernel: Kernel,
    shape: Shape,
    walks: readonly Walk[],
    repeats: readonly Loop[],
    loops: readonly Loop[],
    slotOf: ReadonlyMap<LogicalBuffer, number>,
  ) {
    const stepsOf = (loop: Loop): Int32Array => Int32Array.from(walks, ({ index }) => strideOf(index, loop));
    const [outer, inner] = loops.slice(-2);
    const own = loops.slice(2, -2);
    this.kernel = kernel;
    this.frame = {
      outerCount: outer.extent,
      innerCount: inner.extent,
      arrays: walks.map(({ table }) => table()),
      starts: new Int32Array(walks.length),
      outerSteps: stepsOf(outer),
      innerSteps: stepsOf(inner),
      integers: Int32Array.from(shape.integers),
      constants: Float64Array.from(shape.constants),
    };
    this.slots = shape.streams.map((stream) => (stream.kind === 'buffer' ? (slotOf.get(stream.buffer) as number) : -1));
    this.repeatSteps = repeats.map(stepsOf);
    this.ownCounts = own.map(({ extent }) => extent);
    this.ownSteps = own.map(stepsOf);
  }

  /** `counters` are those of the tiles around the leaf. */
  run(storage: readonly Float64Array[], counters: Int32Array): void {
    const { slots, repeatSteps } = this;
    const { arrays, starts } = this.frame;
    for (let stream = 0; stream < slots.length; stream++) {
      if (slots[stream] >= 0) arrays[stream] = storage[slots[stream]];
      starts[stream] = 0;
    }
    for (let depth = 0; depth < repeatSteps.length; depth++) this.advance(repeatSteps[depth], counters[depth]);
    this.loop(0);
    // A cached plan must not keep the caller's arrays alive.
    for (let stream = 0; stream < slots.length; stream++) if (slots[stream] >= 0) arrays[stream] = EMPTY;
  }

  private advance(steps: Int32Array, times: number): void {
    for (let stream = 0; stream < steps.length; stream++) this.frame.starts[stream] += Math.imul(steps[stream], times);
  }

  private loop(depth: number): void {
    if (depth === this.ownCounts.length) {
      this.kernel(this.frame);
      return;
    }
    for (let count = 0; count < this.ownCounts[depth]; count++) {
      this.loop(depth + 1);
      this.advance(this.ownSteps[depth], 1);
    }
    this.advance(this.ownSteps[depth], -this.ownCounts[depth]);
  }
}
