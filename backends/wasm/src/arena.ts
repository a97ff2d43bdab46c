import { FFTError } from '@omnifft/core';
import { roundUp } from '@omnifft/core/internal';
import { ALIASING_BYTES } from '@omnifft/simd';

const PAGE_BYTES = 2 ** 16;
const SMALLEST_ARENA = 2 ** 24;
const LARGEST_SHARED_ARENA = 2 ** 30;
export const MOST_BYTES = 2 ** 32 - 2 * PAGE_BYTES;

/** Bytes of an arena that one program owns. */
export interface Block {
  readonly arena: Arena;
  readonly start: number;
  readonly end: number;
  /** No program has had these bytes before, so they are zero. Clearing them would commit their pages. */
  readonly isFresh: boolean;
}

/**
 * A memory that many programs share, because a browser allows only about a hundred. It never grows, which would
 * detach its views; the system commits its pages only as they are touched. It starts with a workspace that every
 * program uses as scratch, since only one runs at a time.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: number;
  readonly workspaceBytes: number;
  /** In order of address. */
  readonly blocks: Block[] = [];
  private everTaken = 0;

  constructor(bytes: number, workspaceBytes: number, shared = false) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    this.bytes = pages * PAGE_BYTES;
    this.workspaceBytes = workspaceBytes;
  }

  /** The first gap that is large enough. */
  take(bytes: number): Block | undefined {
    const { blocks } = this;
    for (let next = 0, start = this.workspaceBytes; next <= blocks.length; start = blocks[next++]?.end) {
      if (start + bytes > (blocks[next]?.start ?? this.bytes)) continue;
      blocks.splice(next, 0, { arena: this, start, end: start + bytes, isFresh: start >= this.everTaken });
      this.everTaken = Math.max(this.everTaken, start + bytes);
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
    // Each arena is as large as all before it, so that there are never many.
    const held = arenas.reduce((total, arena) => total + arena.bytes, 0);
    const roomy = Math.min(Math.max(SMALLEST_ARENA, held, 4 * (bytes + workspaceBytes)), LARGEST_SHARED_ARENA);
    const roomyWorkspace = Math.max(workspaceBytes, roundUp(roomy / 4, ALIASING_BYTES));
    let cause: unknown;
    for (const [size, workspace] of [
      [roomy, roomyWorkspace],
      [bytes + workspaceBytes, workspaceBytes],
    ]) {
      if (workspace + bytes > size) continue;
      try {
        arenas.push(new Arena(size, workspace, this.shared));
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

  /** An arena left empty is let go, unless it is of the smallest size and the only one. Returns whether it was. */
  release(block: Block): boolean {
    const { arenas } = this;
    const { arena } = block;
    arena.blocks.splice(arena.blocks.indexOf(block), 1);
    const isSpare = arena.blocks.length === 0 && (arenas.length > 1 || arena.bytes > SMALLEST_ARENA);
    if (isSpare) arenas.splice(arenas.indexOf(arena), 1);
    return isSpare;
  }
}
