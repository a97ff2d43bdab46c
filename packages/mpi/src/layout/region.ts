import { product } from '@omnifft/core/internal';

/**
 * Some bytes of an array, in the order in which they are sent: one contiguous run, repeated by nested strided loops.
 */
export interface Region {
  readonly offset: number;
  readonly runBytes: number;
  /** The loops that repeat the run, the innermost first. Their strides are in bytes. */
  readonly repeats: readonly { readonly count: number; readonly stride: number }[];
}

/**
 * The region that visits `shape` with its axes nested in `order`, the outermost first. Inner axes that are contiguous
 * are merged into the run. The offset and the strides are in bytes.
 */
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
