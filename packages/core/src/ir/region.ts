import type { HostArray } from '../math/ring.js';
import { coalesced, iterationsOf, type Term } from './affine.js';
import type { LogicalBuffer, Port } from './nodes.js';

/** Returns the number of scalars that a buffer holds, counting two for a complex element, for allocating its memory. */
export function scalarsIn(buffer: LogicalBuffer): number {
  return buffer.length * buffer.components;
}

/**
 * Returns true if the port's array fills its whole buffer. A backend may then transfer or overwrite the buffer in one
 * piece, whereas the gaps in any other output must keep the caller's values.
 */
export function isDense({ buffer, region }: Port): boolean {
  const [run, ...others] = coalesced(region.terms.map(({ loop, stride }) => ({ loop, stride: Math.abs(stride) })));
  return others.length === 0 && iterationsOf(run ? [run.loop] : []) === buffer.length;
}

/**
 * Returns a function that copies a port's elements between two arrays that both have the port's layout. The function
 * touches nothing between or past the elements, and allocates nothing. A backend uses it to deliver results from its
 * own memory without overwriting the gaps in the caller's output.
 */
export function regionCopier(port: Port): (from: HostArray, to: HostArray) => void {
  const { components } = port.buffer;
  const parts: Term = { loop: { name: 'component', extent: components }, stride: 1 };
  const runs = coalesced([
    parts,
    ...port.region.terms.map(({ loop, stride }) => ({ loop, stride: stride * components })),
  ]);
  const wholeLength = isDense(port) ? scalarsIn(port.buffer) : -1;

  const copy = (from: HostArray, to: HostArray, depth: number, start: number): void => {
    const { loop, stride } = runs[depth];
    for (let left = loop.extent, at = start; left > 0; left--, at += stride) {
      if (depth > 0) copy(from, to, depth - 1, at);
      else to[at] = from[at];
    }
  };
  return (from, to) => {
    if (from.length === wholeLength) to.set(from);
    else copy(from, to, runs.length - 1, port.region.offset * components);
  };
}

/**
 * Returns true if two views cover some of the same bytes of one buffer object, as the input and output of an in-place
 * call do. See also `mayShareMemory`.
 */
export function sharesMemory(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return a.buffer === b.buffer && rangesMeet(a, b);
}

/**
 * Returns true if writing to one view might change the other, so that a backend should copy an input before writing an
 * output. Two SharedArrayBuffer objects can be the same memory, as when a buffer has been posted twice, and JavaScript
 * cannot tell whether they are. So any two shared views whose byte ranges overlap are counted.
 */
export function mayShareMemory(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (a.buffer === b.buffer || (isShared(a) && isShared(b))) && rangesMeet(a, b);
}

function isShared({ buffer }: ArrayBufferView): boolean {
  return buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

function rangesMeet(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}
