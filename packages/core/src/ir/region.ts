import type { HostArray } from '../math/ring.js';
import { coalesced, iterationsOf, type Term } from './affine.js';
import type { LogicalBuffer, Port } from './nodes.js';

export function scalarsIn(buffer: LogicalBuffer): number {
  return buffer.length * buffer.components;
}

/** True if the port's array fills its buffer, with no gaps to preserve. */
export function isDense({ buffer, region }: Port): boolean {
  const [run, ...others] = coalesced(region.terms.map(({ loop, stride }) => ({ loop, stride: Math.abs(stride) })));
  return others.length === 0 && iterationsOf(run ? [run.loop] : []) === buffer.length;
}

/** A function that copies a port's elements, and nothing between or past them, without allocating. */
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

export function sharesMemory(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return a.buffer === b.buffer && rangesMeet(a, b);
}

/** Two SharedArrayBuffers may be one memory, as when it has been posted twice, and nothing tells whether they are. */
export function mayShareMemory(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (a.buffer === b.buffer || (isShared(a) && isShared(b))) && rangesMeet(a, b);
}

function isShared({ buffer }: ArrayBufferView): boolean {
  return buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

function rangesMeet(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}
