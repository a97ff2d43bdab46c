import { FFTError } from '@omnifft/core';
import { type HostArray, type Index, type Port, regionCopier, scalarsIn } from '@omnifft/core/backend';
import { along, isDense, iterationsOf, sum } from '@omnifft/core/ir';

/** A slice of either size takes a millisecond or two to copy, which is how long the event loop is held up. */
const DENSE_SLICE_SCALARS = 2 ** 20;
const STRIDED_SLICE_ELEMENTS = 2 ** 18;

export type Copier = (from: HostArray, to: HostArray) => void;

/**
 * Functions that together copy a port's elements, each in a short time. The caller's code can run between them, so each
 * checks that neither array has shrunk.
 */
export function sliceCopiers(port: Port): Copier[] {
  const length = scalarsIn(port.buffer);
  const copiers = isDense(port)
    ? Array.from({ length: Math.ceil(length / DENSE_SLICE_SCALARS) }, (_, slice): Copier => {
        const start = slice * DENSE_SLICE_SCALARS;
        return (from, to) => to.set(from.subarray(start, Math.min(length, start + DENSE_SLICE_SCALARS)), start);
      })
    : slicesOf(port.region).map((region) => regionCopier({ ...port, region }));
  return copiers.map((copy) => (from, to) => {
    const shortest = Math.min(from.length, to.length);
    if (shortest >= length) return copy(from, to);
    const remedy = 'do not transfer or resize it before the run has settled';
    throw new FFTError('INVALID_ARGUMENT', `an array of ${length} values shrank to ${shortest} in a run; ${remedy}`);
  });
}

/** Halves a region along its longest stride until the parts are small. */
function slicesOf(region: Index): Index[] {
  if (iterationsOf(region.terms.map(({ loop }) => loop)) <= STRIDED_SLICE_ELEMENTS) return [region];
  const [{ loop, stride }, ...terms] = region.terms.toSorted((a, b) => Math.abs(b.stride) - Math.abs(a.stride));
  const part = (start: number, end: number): Index[] =>
    slicesOf(sum({ offset: region.offset + start * stride, terms }, along({ ...loop, extent: end - start }, stride)));
  const half = Math.floor(loop.extent / 2);
  return [...part(0, half), ...part(half, loop.extent)];
}
