import { FFTError } from '@omnifft/core';
import { roundUp } from '@omnifft/core/backend';
import { ALIASING_BYTES } from '@omnifft/simd';

const PAGE_BYTES = 2 ** 16;
const SMALLEST_ARENA = 2 ** 24;
/** An arena is made larger than this only if a single program needs more. */
const LARGEST_PREFERRED_ARENA = 2 ** 30;
export const MOST_BYTES = 2 ** 32 - 2 * PAGE_BYTES;

/** Bytes of an arena that one program owns. */
export interface Block {
  readonly arena: Arena;
  readonly start: number;
  readonly end: number;
  /**
   * True if no program has had these bytes before. They are then zero already, and clearing them would only make the
   * system commit their pages.
   */
  readonly isFresh: boolean;
  /** How many runs in slices are using the block. Each releases it when it ends, and only the last release frees it. */
  holds: number;
}

/**
 * A WebAssembly memory that many programs share, because a browser allows only about a hundred memories. It never
 * grows, since growing would detach its views, but the system commits its pages only as they are touched. At its start
 * is a workspace, which all its programs use as scratch because only one of them runs at a time.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: number;
  readonly workspaceBytes: number;
  /** The blocks in use, in order of address. */
  readonly blocks: Block[] = [];
  private highWaterMark = 0;

  constructor(
    readonly heap: Heap,
    bytes: number,
    workspaceBytes: number,
    shared = false,
  ) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    this.bytes = pages * PAGE_BYTES;
    this.workspaceBytes = workspaceBytes;
  }

  /** Takes a block from the first gap that is large enough, if there is such a gap. */
  take(bytes: number): Block | undefined {
    const { blocks } = this;
    for (let next = 0, start = this.workspaceBytes; next <= blocks.length; start = blocks[next++]?.end) {
      if (start + bytes > (blocks[next]?.start ?? this.bytes)) continue;
      blocks.splice(next, 0, {
        arena: this,
        start,
        end: start + bytes,
        isFresh: start >= this.highWaterMark,
        holds: 0,
      });
      this.highWaterMark = Math.max(this.highWaterMark, start + bytes);
      return blocks[next];
    }
    return undefined;
  }
}

/** The arenas of one backend. */
export class Heap {
  private readonly arenas: Arena[] = [];
  private readonly shared: boolean;

  constructor({ shared }: { shared: boolean }) {
    this.shared = shared;
  }

  /** A block in an arena whose workspace is at least this large. It starts at a multiple of `ALIASING_BYTES`. */
  allocate(wanted: number, wantedWorkspace: number): Block {
    const { arenas } = this;
    const [bytes, workspaceBytes] = [wanted, wantedWorkspace].map((size) => roundUp(size, ALIASING_BYTES));
    for (const arena of arenas) {
      const block = arena.workspaceBytes >= workspaceBytes && arena.take(bytes);
      if (block) return block;
    }
    // A new arena is as large as all the existing arenas together, so that there are never many. If the engine refuses
    // that much, the loop below tries an arena that just fits this program.
    const held = arenas.reduce((total, arena) => total + arena.bytes, 0);
    const preferredBytes = Math.min(
      Math.max(SMALLEST_ARENA, held, 4 * (bytes + workspaceBytes)),
      LARGEST_PREFERRED_ARENA,
    );
    const preferredWorkspace = Math.max(workspaceBytes, roundUp(preferredBytes / 4, ALIASING_BYTES));
    let cause: unknown;
    for (const [size, workspace] of [
      [preferredBytes, preferredWorkspace],
      [bytes + workspaceBytes, workspaceBytes],
    ]) {
      if (workspace + bytes > size) continue;
      try {
        arenas.push(new Arena(this, size, workspace, this.shared));
        return arenas[arenas.length - 1].take(bytes) as Block;
      } catch (error) {
        cause = error;
      }
    }
    const remedy = 'dispose of other plans or use a smaller size';
    throw new FFTError(
      'TOO_LARGE',
      `the engine refused ${bytes + workspaceBytes} bytes of WebAssembly memory; ${remedy}`,
      { cause },
    );
  }

  /**
   * Frees a block, and returns whether its arena was dropped. An arena that becomes empty is dropped, unless it is the
   * only arena and of the smallest size.
   */
  release(block: Block): boolean {
    if (block.holds-- > 0) return false;
    const { arenas } = this;
    const { arena } = block;
    arena.blocks.splice(arena.blocks.indexOf(block), 1);
    const isDropped = arena.blocks.length === 0 && (arenas.length > 1 || arena.bytes > SMALLEST_ARENA);
    if (isDropped) arenas.splice(arenas.indexOf(arena), 1);
    return isDropped;
  }
}
