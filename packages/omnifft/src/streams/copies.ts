// Loops over parts of arrays. `set` would need a subarray, and making one allocates. Each loop is a small function of
// its own, which an engine optimises soon. Until then it puts every number that the loop reads on the heap.

import type { HostArray } from '@omnifft/core';

export function copyValues(from: HostArray, fromStart: number, to: HostArray, toStart: number, count: number): void {
  if (count === from.length) to.set(from, toStart);
  else for (let at = 0; at < count; at++) to[toStart + at] = from[fromStart + at];
}

export function addValues(from: HostArray, fromStart: number, to: HostArray, toStart: number, count: number): void {
  for (let at = 0; at < count; at++) to[toStart + at] += from[fromStart + at];
}

/** Copies real values to interleaved complex ones. `toStart` counts scalars. */
export function copyAsComplex(from: HostArray, fromStart: number, to: HostArray, toStart: number, count: number): void {
  for (let at = 0; at < count; at++) {
    to[toStart + 2 * at] = from[fromStart + at];
    to[toStart + 2 * at + 1] = 0;
  }
}

/** Multiplies each of `count` samples, which are `width` scalars each, by its own factor. `toStart` counts scalars. */
export function scaleSamples(
  factors: Float64Array,
  first: number,
  to: HostArray,
  toStart: number,
  count: number,
  width: number,
): void {
  for (let at = 0; at < count; at++) {
    for (let part = 0; part < width; part++) to[toStart + width * at + part] *= factors[first + at];
  }
}
