import { roundUp } from '@omnifft/core/internal';
import { type ConstantBlock, type ParallelProgram, StaggeredAllocator } from '@omnifft/simd';

/** No two threads' scratch shares a page, so a core that prefetches past its own takes nothing from another. */
const PAGE_BYTES = 4096;

/** Byte offsets of a program's arrays, in what it keeps between runs and in the scratch that a run needs. */
export interface Layout {
  readonly keptBytes: number;
  readonly residentAt: readonly number[];
  readonly constantsAt: ReadonlyMap<ConstantBlock, number>;

  readonly scratchBytes: number;
  /** Where each port's array is copied if the kernels cannot use it as it is. */
  readonly stagingAt: readonly number[];
  readonly sharedAt: ReadonlyMap<number, number>;
  /** Where each thread's part of the scratch starts. */
  readonly threadAt: readonly number[];
  /** Within such a part. */
  readonly privateAt: ReadonlyMap<number, number>;
}

export function layOut(
  portBytes: readonly number[],
  constants: readonly ConstantBlock[],
  { sharedBytes, privateBytes }: ParallelProgram,
  threads: number,
): Layout {
  const putAll = (shelf: StaggeredAllocator, slots: ReadonlyMap<number, number>): Map<number, number> =>
    new Map([...slots].map(([slot, bytes]) => [slot, shelf.put(bytes)]));
  const wholePages = ({ bytes }: StaggeredAllocator): number => roundUp(bytes, PAGE_BYTES);

  const [kept, common] = [new StaggeredAllocator(), new StaggeredAllocator()];
  const residentAt = portBytes.map((bytes) => kept.put(bytes));
  const constantsAt = new Map(constants.map((block) => [block, kept.put(block.bytes)]));
  const stagingAt = portBytes.map((bytes) => common.put(bytes));
  const sharedAt = putAll(common, sharedBytes);
  const own = new StaggeredAllocator(portBytes.length + sharedBytes.size);
  const privateAt = putAll(own, privateBytes);
  const threadAt = Array.from({ length: threads }, (_, thread) => wholePages(common) + thread * wholePages(own));
  const scratchBytes = wholePages(common) + threads * wholePages(own);
  return {
    keptBytes: wholePages(kept),
    residentAt,
    constantsAt,
    scratchBytes,
    stagingAt,
    sharedAt,
    threadAt,
    privateAt,
  };
}
