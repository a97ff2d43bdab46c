import { totalmem } from 'node:os';
import { FFTError } from '@omnifft/core';
import { ALIASING_BYTES, LINE_BYTES, StaggeredAllocator } from '@omnifft/simd';
import type { Module } from './c/module.js';
import type { Koffi } from './koffi.js';

/**
 * Aligned ranges of bytes within one buffer. The garbage collector frees that buffer but never moves it, so C may keep
 * the addresses.
 */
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

/**
 * The most memory that a program holds. Each port counts twice: once for its resident array, and once for the copy that
 * some runs need.
 */
export function bytesHeld({ portBytes, constants, scratchBytes }: Module): number {
  const sizes = [...portBytes, ...portBytes, ...constants.map(({ bytes }) => bytes), ...scratchBytes];
  return sizes.reduce((total, bytes) => total + bytes, 0);
}

/**
 * Allocates one plan's memory. Regions start at different offsets within a page, even across separate calls, so that
 * they do not compete for the same cache sets.
 */
export class Allocator {
  private readonly koffi: Koffi;
  private regions = 0;

  constructor(koffi: Koffi) {
    this.koffi = koffi;
  }

  /**
   * Allocates a zeroed region of each size. Pass SharedArrayBuffer for memory that the plan's user will see, since that
   * kind of buffer cannot be detached.
   */
  allocate(sizes: readonly number[], Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer): Regions {
    const layout = new StaggeredAllocator(this.regions);
    this.regions += sizes.length;
    const starts = sizes.map((bytes) => layout.reserve(bytes));
    const end = layout.bytes;
    const isHuge = end >= HUGE_PAGE_BYTES && process.platform === 'linux';
    const alignment = isHuge ? HUGE_PAGE_BYTES : end < ALIASING_BYTES / 2 ? LINE_BYTES : ALIASING_BYTES;

    const buffer = allocateBuffer(Memory, end + alignment);
    const address = this.koffi.address(new Uint8Array(buffer, 0, 1));
    const skipped = Number(BigInt.asUintN(Math.log2(alignment), -address));
    if (isHuge) adviseHugePages(this.koffi, address + BigInt(skipped), end);
    const offsets = starts.map((start) => skipped + start);
    return { buffer, offsets, addresses: offsets.map((offset) => address + BigInt(offset)) };
  }
}

let madvise: ((address: bigint, bytes: number, advice: number) => number) | undefined;

/**
 * A pass reads and writes dozens of places that are a long stride apart, which with small pages overflows the TLB. The
 * advice is only a hint, so its result is ignored.
 */
function adviseHugePages(koffi: Koffi, address: bigint, bytes: number): void {
  madvise ??= koffi.load(null).func('madvise', 'int', ['void *', 'size_t', 'int']);
  madvise(address, bytes, MADV_HUGEPAGE);
}

function allocateBuffer(Memory: new (bytes: number) => ArrayBufferLike, bytes: number): ArrayBufferLike {
  try {
    return new Memory(bytes);
  } catch (cause) {
    throw new FFTError('TOO_LARGE', `could not allocate ${bytes} bytes; dispose of other plans, or make this smaller`, {
      cause,
    });
  }
}
