import { product } from '@omnifft/core/internal';

/** Bytes of an array, in the order that they travel: a run, repeated at strides. */
export interface Region {
  readonly offset: number;
  readonly runBytes: number;
  /** From the innermost. */
  readonly repeats: readonly { readonly count: number; readonly stride: number }[];
}

/** Walks `shape` with its axes in `order`, from the outermost. The offset and strides are in bytes. */
export function regionOf(
  offset: number,
  shape: readonly number[],
  strides: readonly number[],
  order: readonly number[],
  elementBytes: number,
): Region {
  const repeats = order
    .toReversed()
    .filter((axis) => shape[axis] > 1)
    .map((axis) => ({ count: shape[axis], stride: strides[axis] }));
  let runBytes = elementBytes;
  while (repeats[0]?.stride === runBytes) runBytes *= repeats.splice(0, 1)[0].count;
  return { offset, runBytes, repeats };
}

export function bytesIn(regions: readonly Region[]): number {
  return regions.reduce(
    (total, { runBytes, repeats }) => total + runBytes * product(repeats.map(({ count }) => count)),
    0,
  );
}
