import { typedArrayName } from '../../checks.js';
import type { HostArray } from '../../contract.js';
import { product } from '../../math/integers.js';
import type { ArrayLayout } from '../../problem/layout.js';
import type { Side } from '../passes/pass.js';
import { scalarsPer, type Window } from '../passes/view.js';
import { type Dimension, forEachRun, type Store, type Tile } from './store.js';

/** By name. A split array has two parts, and any other one. */
export type Stores = Readonly<Record<string, readonly Store[]>>;

/** One array of one chunk. */
export interface Parcel {
  readonly side: Side;
  readonly layout: ArrayLayout;
  readonly values: HostArray;
  readonly start: readonly number[];
}

export function gather(parcel: Parcel, stores: Stores): void {
  const boxes = boxesOf(parcel);
  const points = boxes.reduce((total, { counts }) => total + product(counts), 0);
  if (points < product(parcel.layout.shape)) parcel.values.fill(0);
  for (const box of boxes) {
    for (const [part, tile] of tilesOf(box, parcel).entries())
      stores[box.window.array][part].gather(tile, parcel.values);
    if (box.window.isConjugate) conjugate(box, parcel);
  }
}

/** The stored memory itself, if it is just what `gather` would give. */
export function borrow(parcel: Parcel, stores: Stores): HostArray | undefined {
  const { side, values } = parcel;
  const [box] = boxesOf(parcel);
  if (!box || box.window.isConjugate || side.element === 'split') return undefined;
  const [{ position, dimensions }] = tilesOf(box, parcel);
  const [run] = dimensions;
  const { memory } = stores[box.window.array][0];
  const isWhole = run?.count === values.length && run.stride === 1 && run.step === 1;
  const isAlike = typedArrayName(memory) === typedArrayName(values);
  return isWhole && isAlike ? memory?.subarray(position, position + run.count) : undefined;
}

/** Spoils the parcel's values. */
export function scatter(parcel: Parcel, stores: Stores): void {
  for (const box of boxesOf(parcel)) {
    if (box.window.isConjugate) conjugate(box, parcel);
    for (const [part, tile] of tilesOf(box, parcel).entries())
      stores[box.window.array][part].scatter(tile, parcel.values);
  }
}

/** What a chunk has of a window. `position` in the store and `at` in the chunk count elements. */
interface Box {
  readonly window: Window;
  readonly position: number;
  readonly at: number;
  readonly counts: readonly number[];
}

function boxesOf({ side, layout, start }: Parcel): Box[] {
  const origin = start.map((at, axis) => (side.whole.includes(axis) ? 0 : at));
  return side.windows.flatMap((window) => {
    const first = window.from.map((from, axis) => Math.max(from, origin[axis]));
    const counts = window.to.map((to, axis) => Math.min(to, origin[axis] + layout.shape[axis]) - first[axis]);
    if (counts.some((count) => count <= 0)) return [];
    const position = first.reduce((total, at, axis) => total + at * window.strides[axis], window.offset);
    const at = first.reduce((total, point, axis) => total + (point - origin[axis]) * layout.strides[axis], 0);
    return { window, position, at, counts };
  });
}

/** One for each part of the array. */
function tilesOf({ window, position, at, counts }: Box, { side, layout }: Parcel): Tile[] {
  const width = scalarsPer(side);
  const stored = side.element === 'interleaved' ? 2 : 1;
  const dimensions = counts.map((count, axis) => ({
    count,
    stride: stored * window.strides[axis],
    step: width * layout.strides[axis],
  }));
  const parts = { count: stored, stride: 1, step: 1 };
  const tile = simplified({ position: stored * position, at: width * at, dimensions: [parts, ...dimensions] });
  return side.element === 'split' ? [tile, { ...tile, at: tile.at + 1 }] : [tile];
}

/** The same copy, made in the order of the store's memory and in the fewest loops. */
function simplified({ position, at, dimensions: given }: Tile): Tile {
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

function conjugate({ at, counts }: Box, { layout, values }: Parcel): void {
  const dimensions = counts.map((count, axis) => ({ count, stride: 2 * layout.strides[axis], step: 0 }));
  forEachRun(simplified({ position: 2 * at + 1, at: 0, dimensions }), 0, (imaginary) => {
    values[imaginary] = -values[imaginary];
  });
}
