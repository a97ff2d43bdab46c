import { roundUp } from '@omnifft/core/backend';
import { type ConstantBlock, LINE_BYTES } from '@omnifft/simd';

const PAGE_BYTES = 2 ** 16;
/** V8 collects garbage once 32 MiB are allocated outside its heap, which would add milliseconds to a first call. */
const SMALLEST_BYTES = 2 ** 24;
/** A plan that needs more scratch than this runs long enough to be worth kernels of its own. */
export const MOST_SCRATCH_BYTES = 2 ** 26;

/** Fixed addresses. The kernels' fences may store at address 0. */
export const [ZEROS_AT, DISCARDED_AT, SCRATCH_AT] = [64, 128, 4096];

export type KernelFunction = (record: number) => void;

/**
 * The memory that all programs of shared kernels run in. Its lower half is scratch. Its upper half is a cache of
 * twiddles, tables and records that is filled upward, and emptied all at once when it is full. No program owns any of
 * it, so nothing needs to be freed: a program places its data again whenever `epoch` has changed.
 */
export class SharedMemory {
  readonly buffer: ArrayBuffer;
  readonly words: Int32Array;
  /** A new object each time that the cache is emptied. It holds the addresses of the twiddles that are in the cache. */
  epoch = new WeakMap<ConstantBlock, number>();
  /** The first free byte of the cache. */
  top: number;
  private readonly imports: WebAssembly.Imports;
  private readonly functions = new WeakMap<WebAssembly.Module, KernelFunction>();

  /** Each half gets at least `halfBytes`. The system commits the pages only as they are touched. */
  constructor(halfBytes: number) {
    let bytes = SMALLEST_BYTES;
    while (bytes < 2 * halfBytes) bytes *= 4;
    const memory = new WebAssembly.Memory({ initial: bytes / PAGE_BYTES, maximum: bytes / PAGE_BYTES });
    this.imports = { env: { memory } };
    this.buffer = memory.buffer;
    this.words = new Int32Array(memory.buffer);
    this.top = this.halfBytes;
  }

  get halfBytes(): number {
    return this.buffer.byteLength / 2;
  }

  /** Empties the cache unless it has room for this many more bytes. */
  makeRoom(bytes: number): void {
    if (this.top + bytes <= this.buffer.byteLength) return;
    this.top = this.halfBytes;
    this.epoch = new WeakMap();
  }

  /** Returns the address of some bytes of the cache, for which `makeRoom` has been called. */
  take(bytes: number): number {
    const address = this.top;
    this.top += roundUp(bytes, LINE_BYTES);
    return address;
  }

  functionOf(module: WebAssembly.Module): KernelFunction {
    let run = this.functions.get(module);
    if (!run) {
      run = new WebAssembly.Instance(module, this.imports).exports.run as KernelFunction;
      this.functions.set(module, run);
    }
    return run;
  }
}

let current: SharedMemory | undefined;

/**
 * The memory in use, which is first replaced if its halves are smaller than `halfBytes`. It is not grown, since that
 * would detach a buffer, and V8 then checks every access to every typed array in the process.
 */
export function memoryWith(halfBytes: number): SharedMemory {
  if (!current || current.halfBytes < halfBytes) current = new SharedMemory(halfBytes);
  return current;
}
