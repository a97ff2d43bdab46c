import type { HostArray } from '@omnifft/core';
import type { ArrayLayout, PassOperand } from '@omnifft/core/internal';
import { product, scalarsPer, typedArrayName, type Window } from '@omnifft/core/internal';
import { type Dimension, forEachRun, type Store, type StridedCopy } from './store.js';

/** The stores of each array, by the array's name. A split complex array has two stores, and any other array has one. */
export type Stores = Readonly<Record<string, readonly Store[]>>;

/** One array of one chunk. */
export interface ChunkArray {
  readonly operand: PassOperand;
  readonly layout: ArrayLayout;
  readonly values: HostArray;
  readonly start: readonly number[];
}

/** Copies a chunk's array from the stores. Points outside every window of the view are set to zero. */
export function gather(array: ChunkArray, stores: Stores): void {
  const boxes = boxesOf(array);
  const points = boxes.reduce((total, { counts }) => total + product(counts), 0);
  if (points < product(array.layout.shape)) array.values.fill(0);
  for (const box of boxes) {
    for (const [part, copy] of copiesOf(box, array).entries())
      stores[box.window.array][part].gather(copy, array.values);
    if (box.window.isConjugate) conjugate(box, array);
  }
}

/** Returns the stored memory itself, with no copy, if it already holds exactly what `gather` would produce. */
export function borrow(array: ChunkArray, stores: Stores): HostArray | undefined {
  const { operand, values } = array;
  const [box] = boxesOf(array);
  if (!box || box.window.isConjugate || operand.element === 'split') return undefined;
  const [{ position, dimensions }] = copiesOf(box, array);
  const [run] = dimensions;
  const { memory } = stores[box.window.array][0];
  const isWhole = run?.count === values.length && run.stride === 1 && run.step === 1;
  const isAlike = typedArrayName(memory) === typedArrayName(values);
  return isWhole && isAlike ? memory?.subarray(position, position + run.count) : undefined;
}

/**
 * Copies a chunk's array to the stores. It may conjugate `array.values` in place, so they must not be used afterwards.
 */
export function scatter(array: ChunkArray, stores: Stores): void {
  for (const box of boxesOf(array)) {
    if (box.window.isConjugate) conjugate(box, array);
    for (const [part, copy] of copiesOf(box, array).entries())
      stores[box.window.array][part].scatter(copy, array.values);
  }
}

/** The intersection of a chunk with a window. `position` in the store and `at` in the chunk count elements. */
interface Box {
  readonly window: Window;
  readonly position: number;
  readonly at: number;
  readonly counts: readonly number[];
}

function boxesOf({ operand, layout, start }: ChunkArray): Box[] {
  const origin = start.map((at, axis) => (operand.whole.includes(axis) ? 0 : at));
  return operand.windows.flatMap((window) => {
    const first = window.from.map((from, axis) => Math.max(from, origin[axis]));
    const counts = window.to.map((to, axis) => Math.min(to, origin[axis] + layout.shape[axis]) - first[axis]);
    if (counts.some((count) => count <= 0)) return [];
    const position = first.reduce((total, at, axis) => total + at * window.strides[axis], window.offset);
    const at = first.reduce((total, point, axis) => total + (point - origin[axis]) * layout.strides[axis], 0);
    return { window, position, at, counts };
  });
}

/** The copies that move a box, one for each store of the array. */
function copiesOf({ window, position, at, counts }: Box, { operand, layout }: ChunkArray): StridedCopy[] {
  const width = scalarsPer(operand);
  const stored = operand.element === 'interleaved' ? 2 : 1;
  const dimensions = counts.map((count, axis) => ({
    count,
    stride: stored * window.strides[axis],
    step: width * layout.strides[axis],
  }));
  const parts = { count: stored, stride: 1, step: 1 };
  const copy = simplified({ position: stored * position, at: width * at, dimensions: [parts, ...dimensions] });
  return operand.element === 'split' ? [copy, { ...copy, at: copy.at + 1 }] : [copy];
}

/** The same copy, made in the order of the store's memory and in the fewest loops. */
function simplified({ position, at, dimensions: given }: StridedCopy): StridedCopy {
  const dimensions: Dimension[] = [];
  const moving = given.filter(({ count }) => count > 1).sort((a, b) => Math.abs(a.stride) - Math.abs(b.stride));
  for (let { count, stride, step } of moving) {
    if (stride < 0) {
      [position, at] = [position + (count - 1) * stride, at + (count - 1) * step];
      [stride, step] = [-stride, -step];
    }
    const last = dimensions.at(-1);
    if (last && stride === last.count * last.stride && step === last.count * last.step) {
      dimensions[dimensions.length - 1] = { ...last, count: last.count * count };
    } else dimensions.push({ count, stride, step });
  }
  return { position, at, dimensions };
}

function conjugate({ at, counts }: Box, { layout, values }: ChunkArray): void {
  const dimensions = counts.map((count, axis) => ({ count, stride: 2 * layout.strides[axis], step: 0 }));
  forEachRun(simplified({ position: 2 * at + 1, at: 0, dimensions }), 0, (imaginary) => {
    values[imaginary] = -values[imaginary];
  });
}
