import type { Index, LogicalBuffer, Loop, Term } from '@omnifft/core/backend';
import { identityOf, strideOf, termsKey } from '@omnifft/core/ir';
import type { Argument, ConstantBlock, KernelLoop } from './program.js';
import type { VectorStage } from './vectorise.js';

interface Cursor {
  readonly base?: LogicalBuffer | ConstantBlock;
  readonly origin: number;
  readonly terms: readonly Term[];
}

/** The integers that a kernel advances as it loops. Every address and guard is one of them plus a constant. */
export class Cursors {
  /** Counts whole vectors of the lane loop, for constants that are stored a vector at a time. */
  readonly vectorLoop: Loop;
  private readonly stage: VectorStage;
  private readonly cursors = new Map<string, Cursor & { readonly number: number }>();

  constructor(stage: VectorStage) {
    this.stage = stage;
    this.vectorLoop = { name: 'vector', extent: Math.ceil(stage.lanes.loop.extent / stage.lanes.count) };
  }

  get count(): number {
    return this.cursors.size;
  }

  /**
   * Expresses an index into `base` as a cursor plus a constant. Indexes with the same base and terms share a cursor,
   * which starts at the offset of the first such index.
   */
  locate(index: Index, base?: Cursor['base']): { cursor: number; offset: number } {
    const key = `${base && identityOf(base)}:${termsKey(index.terms)}`;
    const cursor = this.cursors.get(key) ?? {
      base,
      origin: index.offset,
      terms: index.terms,
      number: this.cursors.size,
    };
    this.cursors.set(key, cursor);
    return { cursor: cursor.number, offset: index.offset - cursor.origin };
  }

  loops(): KernelLoop[] {
    const { lanes, loops } = this.stage;
    const strides = (loop: Loop): number[] =>
      [...this.cursors.values()].map(({ terms }) => strideOf({ offset: 0, terms }, loop));
    const [byLane, byVector] = [strides(lanes.loop), strides(this.vectorLoop)];
    const overlap = this.vectorLoop.extent * lanes.count - lanes.loop.extent;
    const innermost = {
      count: this.vectorLoop.extent,
      steps: byLane.map((stride, cursor) => stride * lanes.count + byVector[cursor]),
      lastAdjustment: overlap > 0 ? byLane.map((stride) => -overlap * stride) : undefined,
    };
    return [...loops.map((loop) => ({ count: loop.extent, steps: strides(loop) })), innermost].filter(
      ({ count }) => count > 1,
    );
  }

  arguments(repeats: readonly Loop[], slotOf: ReadonlyMap<LogicalBuffer, number>): Argument[] {
    return [...this.cursors.values()].map(({ base, origin, terms }) => ({
      base: base && 'components' in base ? slotOf.get(base) : base,
      index: { offset: origin, terms: terms.filter(({ loop }) => repeats.includes(loop)) },
    }));
  }
}

/**
 * Returns what to add to each cursor at the end of an iteration of `loop`, for a backend that prints a kernel with one
 * running variable for each cursor. `inner` is the loop directly inside `loop`, if any. The result undoes all the
 * movement of the inner loop, and then takes one step of `loop`.
 */
export function stepsAtEnd(loop: KernelLoop, inner?: KernelLoop): readonly number[] {
  if (!inner) return loop.steps;
  return loop.steps.map((step, at) => step - inner.count * inner.steps[at] - (inner.lastAdjustment?.[at] ?? 0));
}
