import type { ArrayLayout } from '../problem/layout.js';

/** A box of a view's points, and where they lie in a stored array. Positions count elements. */
export interface Window {
  readonly array: string;
  /** The position of the view's origin, which may be outside the box and the array. */
  readonly offset: number;
  readonly strides: readonly number[];
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly isConjugate: boolean;
}

export interface ArrayForm {
  readonly shape: readonly number[];
  readonly element: ArrayLayout['element'];
}

/** An array as a pass sees it. Outside the windows, which do not overlap, it reads as zero and ignores writes. */
export interface View extends ArrayForm {
  readonly windows: readonly Window[];
}

/** A view of the whole of the stored array with this name. */
export function wholeView(array: string, { shape, element, strides, offset }: ArrayLayout): View {
  const window = { array, offset, strides, from: shape.map(() => 0), to: shape, isConjugate: false };
  return { shape, element, windows: [window] };
}

export function scalarsPer({ element }: Pick<ArrayForm, 'element'>): number {
  return element === 'scalar' ? 1 : 2;
}

/** The absolute value of each axis's stride in a view. */
export function absoluteStridesOf({ windows }: View): number[] {
  return windows[0].strides.map(Math.abs);
}

/** Sorts axes from the smallest stride to the largest. */
export function sortedByStride(axes: Iterable<number>, absoluteStrides: readonly number[]): number[] {
  return [...axes].sort((a, b) => absoluteStrides[a] - absoluteStrides[b] || b - a);
}

/** A layout with no gaps, whose axes lie in memory in the order of the given strides. */
export function denseLayout(
  { shape, element }: ArrayForm,
  absoluteStrides: readonly number[],
  name?: string,
): ArrayLayout {
  const strides = shape.map(() => 0);
  let stride = 1;
  for (const axis of sortedByStride(shape.keys(), absoluteStrides)) {
    strides[axis] = stride;
    stride *= shape[axis];
  }
  return { name, shape, strides, offset: 0, element: element === 'split' ? 'interleaved' : element, packed: true };
}

function mapWindows(view: View, shape: readonly number[], remake: (window: Window) => Window | Window[]): View {
  const windows = view.windows.flatMap(remake).filter(({ from, to }) => from.every((at, axis) => at < to[axis]));
  return { ...view, shape, windows };
}

/** Pads or cuts an axis to `length`, with the view's first point at `start`. */
export function placed(view: View, axis: number, length: number, start = 0): View {
  return mapWindows(view, view.shape.with(axis, length), (window) => ({
    ...window,
    offset: window.offset - start * window.strides[axis],
    from: window.from.with(axis, Math.max(0, window.from[axis] + start)),
    to: window.to.with(axis, Math.min(length, window.to[axis] + start)),
  }));
}

export function reversed(view: View, axis: number): View {
  const length = view.shape[axis];
  return mapWindows(view, view.shape, (window) => ({
    ...window,
    offset: window.offset + (length - 1) * window.strides[axis],
    strides: window.strides.with(axis, -window.strides[axis]),
    from: window.from.with(axis, length - window.to[axis]),
    to: window.to.with(axis, length - window.from[axis]),
  }));
}

export function conjugated(view: View): View {
  return mapWindows(view, view.shape, (window) => ({ ...window, isConjugate: !window.isConjugate }));
}

/** A view of the whole spectrum of a real signal of this length, made by mirroring its half spectrum. */
export function hermitian(half: View, axis: number, length: number): View {
  const paired = (length - 1) >> 1;
  const upper = placed(conjugated(reversed(placed(half, axis, paired, -1), axis)), axis, length, length - paired);
  return { ...upper, windows: [...half.windows, ...upper.windows] };
}

/** Splits an axis into two: the quotient of the position by `base`, and then the remainder. */
export function inDigits(view: View, axis: number, base: number): View {
  const two = (values: readonly number[], high: number, low: number): number[] => values.toSpliced(axis, 1, high, low);
  return mapWindows(view, two(view.shape, view.shape[axis] / base, base), (window) => {
    const { from, to, strides } = window;
    const boxes: Window[] = [];
    // A range of positions becomes up to three boxes: the end of a row, some whole rows, and the start of a row.
    for (let at = from[axis]; at < to[axis]; ) {
      const [row, column] = [Math.floor(at / base), at % base];
      const rows = column === 0 ? Math.max(1, Math.floor((to[axis] - at) / base)) : 1;
      const end = Math.min(base, to[axis] - row * base);
      const box = { from: two(from, row, column), to: two(to, row + rows, end) };
      boxes.push({ ...window, ...box, strides: two(strides, base * strides[axis], strides[axis]) });
      at = (row + rows - 1) * base + end;
    }
    return boxes;
  });
}

/** Exchanges an axis with the next. */
export function swapped(view: View, axis: number): View {
  const swap = (values: readonly number[]): number[] => values.toSpliced(axis, 2, values[axis + 1], values[axis]);
  return mapWindows(view, swap(view.shape), (window) => ({
    ...window,
    strides: swap(window.strides),
    from: swap(window.from),
    to: swap(window.to),
  }));
}

/** Views an array as real scalars, with one more axis for the real and imaginary parts of each element. */
export function asScalars(view: View): View {
  const parts = scalarsPer(view);
  return mapWindows({ ...view, element: 'scalar' }, [...view.shape, parts], (window) => ({
    ...window,
    offset: window.offset * parts,
    strides: [...window.strides.map((stride) => stride * parts), 1],
    from: [...window.from, 0],
    to: [...window.to, parts],
  }));
}
