import { roundUp } from '@omnifft/core/backend';
import { type ConstantBlock, type ParallelProgram, StaggeredAllocator } from '@omnifft/simd';

/**
 * Each thread's scratch starts on a new page, so that a core which prefetches past its own scratch does not take cache
 * lines from another core.
 */
const PAGE_BYTES = 4096;

/**
 * The byte offsets of a program's arrays within two regions: the persistent one, which keeps its contents between runs,
 * and the scratch, which is needed only during a run.
 */
export interface Layout {
  readonly persistentBytes: number;
  readonly residentAt: readonly number[];
  readonly constantsAt: ReadonlyMap<ConstantBlock, number>;

  readonly scratchBytes: number;
  /** Where each port's array is copied if the kernels cannot use it as it is. */
  readonly stagingAt: readonly number[];
  /** Where each slot of scratch that all threads share is. */
  readonly sharedAt: ReadonlyMap<number, number>;
  /** Where each thread's part of the scratch starts. */
  readonly threadAt: readonly number[];
  /** Where each slot of private scratch is, from the start of a thread's part. */
  readonly privateAt: ReadonlyMap<number, number>;
}

export function layOut(
  portBytes: readonly number[],
  constants: readonly ConstantBlock[],
  { sharedBytes, privateBytes }: ParallelProgram,
  threads: number,
): Layout {
  const putAll = (region: StaggeredAllocator, slots: ReadonlyMap<number, number>): Map<number, number> =>
    new Map([...slots].map(([slot, bytes]) => [slot, region.reserve(bytes)]));
  const wholePages = ({ bytes }: StaggeredAllocator): number => roundUp(bytes, PAGE_BYTES);

  const [persistent, shared] = [new StaggeredAllocator(), new StaggeredAllocator()];
  const residentAt = portBytes.map((bytes) => persistent.reserve(bytes));
  const constantsAt = new Map(constants.map((block) => [block, persistent.reserve(block.bytes)]));
  const stagingAt = portBytes.map((bytes) => shared.reserve(bytes));
  const sharedAt = putAll(shared, sharedBytes);
  const perThread = new StaggeredAllocator(portBytes.length + sharedBytes.size);
  const privateAt = putAll(perThread, privateBytes);
  const threadAt = Array.from({ length: threads }, (_, thread) => wholePages(shared) + thread * wholePages(perThread));
  const scratchBytes = wholePages(shared) + threads * wholePages(perThread);
  return {
    persistentBytes: wholePages(persistent),
    residentAt,
    constantsAt,
    scratchBytes,
    stagingAt,
    sharedAt,
    threadAt,
    privateAt,
  };
}
