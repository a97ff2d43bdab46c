import type { HostArray } from '../math/ring.js';
import { FFTError } from '../support/errors.js';
import { along, type Index, iterationsOf, sum } from './affine.js';
import type { Port } from './nodes.js';
import { isDense, regionCopier, scalarsIn } from './region.js';

/** A slice of either size takes a millisecond or two to copy, even into pages that the system has yet to supply. */
const DENSE_SLICE_SCALARS = 2 ** 17;
const STRIDED_SLICE_ELEMENTS = 2 ** 16;

type Copier = (from: HostArray, to: HostArray) => void;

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
    checkNotShrunk(Math.min(from.length, to.length), length);
    copy(from, to);
  });
}

/** Fails if an array that a run needs has become too short since the run began. */
export function checkNotShrunk(held: number, needed: number): void {
  if (held >= needed) return;
  const remedy = 'do not transfer or resize it before the run has settled';
  throw new FFTError('INVALID_ARGUMENT', `an array of ${needed} values shrank to ${held} in a run; ${remedy}`);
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
