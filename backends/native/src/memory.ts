import { totalmem } from 'node:os';
import { FFTError } from '@omnifft/core';
import { ALIASING_BYTES, LINE_BYTES, StaggeredAllocator } from '@omnifft/simd';
import type { Module } from './c/module.js';
import type { Koffi } from './koffi.js';

/** Aligned runs of bytes in one buffer, which the garbage collector frees and never moves. */
export interface Regions {
  readonly buffer: ArrayBufferLike;
  readonly offsets: readonly number[];
  readonly addresses: readonly bigint[];
}

const HUGE_PAGE_BYTES = 2 ** 21;
const MADV_HUGEPAGE = 14;

export function deviceLimit(): number {
  return totalmem();
}

/** With the ports counted twice: for the resident arrays, and for the copies that some runs need. */
export function bytesHeld({ portBytes, constants, scratchBytes }: Module): number {
  const sizes = [...portBytes, ...portBytes, ...constants.map(({ bytes }) => bytes), ...scratchBytes];
  return sizes.reduce((total, bytes) => total + bytes, 0);
}

/** Hands out one plan's memory, staggered as if it all lay on one shelf. */
export class Allocator {
  private readonly koffi: Koffi;
  private regions = 0;

  constructor(koffi: Koffi) {
    this.koffi = koffi;
  }

  /** Zeroed. Memory that the caller will see is shared, since a SharedArrayBuffer cannot be detached. */
  allocate(sizes: readonly number[], Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer): Regions {
    const shelf = new StaggeredAllocator(this.regions);
    this.regions += sizes.length;
    const starts = sizes.map((bytes) => shelf.put(bytes));
    const end = shelf.bytes;
    const isHuge = end >= HUGE_PAGE_BYTES && process.platform === 'linux';
    const alignment = isHuge ? HUGE_PAGE_BYTES : end < ALIASING_BYTES / 2 ? LINE_BYTES : ALIASING_BYTES;

    const buffer = attempt(Memory, end + alignment);
    const address = this.koffi.address(new Uint8Array(buffer, 0, 1));
    const skipped = Number(BigInt.asUintN(Math.log2(alignment), -address));
    if (isHuge) adviseHugePages(this.koffi, address + BigInt(skipped), end);
    const offsets = starts.map((start) => skipped + start);
    return { buffer, offsets, addresses: offsets.map((offset) => address + BigInt(offset)) };
  }
}

let madvise: ((address: bigint, bytes: number, advice: number) => number) | undefined;

/** A pass has dozens of streams a long stride apart, which small pages turn into misses in the TLB. Only a hint. */
function adviseHugePages(koffi: Koffi, address: bigint, bytes: number): void {
  madvise ??= koffi.load(null).func('madvise', 'int', ['void *', 'size_t', 'int']);
  madvise(address, bytes, MADV_HUGEPAGE);
}

function attempt(Memory: new (bytes: number) => ArrayBufferLike, bytes: number): ArrayBufferLike {
  try {
    return new Memory(bytes);
  } catch (cause) {
    throw new FFTError('TOO_LARGE', `could not allocate ${bytes} bytes; dispose of other plans, or make this smaller`, {
      cause,
    });
  }
}
