import { modulo, product } from '../math/integers.js';
import type { HostArray } from '../math/ring.js';
import { scalarsOf } from '../problem/layout.js';
import type { Problem } from './family.js';

/**
 * A problem as a number of like items, such as rows or frames, that can be computed a block at a time. The problem of a
 * block does not depend on that number, so its plan serves every batch and every length of signal. An item's result
 * must not depend on the block's capacity, to the last bit.
 *
 * The first input and the output each consist of `lines` equal parts, such as the channels of a recording. In a line,
 * item i reads inputPitch + overlap scalars from i·inputPitch − lead, and writes from scalar i·outputPitch. Outputs beyond
 * the end of their line are dropped. Any other input goes to each block whole, followed by zeros.
 */
export interface Blocks {
  readonly lines: number;
  /** The items in each line. */
  readonly count: number;
  readonly inputPitch: number;
  readonly outputPitch: number;
  readonly overlap: number;
  readonly lead: number;
  /** True if other calls are likely to have the same items, so that their plan is worth compiling at the first call. */
  readonly recurs: boolean;
  /** Plain values and lists, which are equal for problems with the same items. */
  readonly key: { readonly kind: string };
  /** The problem of one line of so many items, with no lead. */
  problemFor(capacity: number): Problem;
  /** The scalar of a line that is read at a position beyond its ends. If there is none, zero is read. */
  readonly repeated?: (position: number) => number | undefined;
  /** An earlier pass over the problem's input. Its output, of whole items, is then the input of these blocks. */
  readonly before?: Blocks;
  /** Amends the whole output once every block has run. */
  readonly finish?: (output: HostArray) => void;
}

/**
 * The blocks of a transform whose leading axes are a batch. The spec must list its `axes`, counted from 0. If it has no
 * such list, it transforms its `axis`, which is by default the last.
 */
export function rowBlocks<
  Spec extends { kind: string; shape: readonly number[]; axes?: readonly number[]; axis?: number },
>(spec: Spec, { inputs, outputs }: Problem, problemOf: (spec: Spec) => Problem): Blocks | undefined {
  const { shape, axis = -1, axes: given = [modulo(axis, shape.length)] } = spec;
  const batchRank = Math.min(...given);
  if (batchRank === 0 || given.length === 0) return undefined;
  const count = product(shape.slice(0, batchRank));
  const item = shape.slice(batchRank);
  const axes = given.map((axis) => axis - batchRank + 1);
  const key = { ...spec, shape: item, ...(spec.axes ? { axes } : 'axis' in spec && { axis: axes[0] }) };
  return {
    lines: 1,
    count,
    inputPitch: scalarsOf(inputs[0]) / count,
    outputPitch: scalarsOf(outputs[0]) / count,
    overlap: 0,
    lead: 0,
    recurs: item.every((length) => (length & (length - 1)) === 0),
    key,
    problemFor: (capacity) => problemOf({ ...key, shape: [capacity, ...item] }),
  };
}
