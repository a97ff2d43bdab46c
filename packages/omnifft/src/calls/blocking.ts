import { type Arithmetic, type HostArray, hostArrayType, scalarBytes } from '@omnifft/core/backend';
import { allocating, type Blocks, floorPowerOfTwo } from '@omnifft/core/internal';
import { placesInAll, placesInLine } from './block-operands.js';
import { MANY_CALLS } from './cache.js';
import type { CacheKey, PlannableCall } from './call.js';

/** A block has this many items for each that its neighbour also reads, so that little is done twice. */
const ITEMS_FOR_EACH_SHARED = 4;
/** It does not grow past this many bytes for that reason, since a short signal would then be mostly padding. */
const MOST_BYTES_FOR_OVERLAP = 2 ** 21;
/** With more blocks than this in a run, the padding of the last is too small a share to be worth removing. */
const FEW_BLOCKS = 4;

/** How the calls with one problem are cut into blocks, whose plan they share with every problem of the same items. */
export class Blocking {
  /** The items in a block. It starts as a power of two, so that they fill vectors and workgroups. */
  capacity: number;
  /** The pass whose output is the input of this one. */
  readonly before?: Blocking;
  private calls = 0;

  constructor(
    readonly blocks: Blocks,
    private readonly arithmetic: Arithmetic,
    blockBytes: number,
    private readonly controls: CacheKey['controls'],
  ) {
    this.before = blocks.before && new Blocking(blocks.before, arithmetic, blockBytes, controls);
    const itemBytes = (blocks.inputPitch + blocks.outputPitch) * scalarBytes(arithmetic);
    const forOverlap = ITEMS_FOR_EACH_SHARED * (placesInLine(blocks) - blocks.count) * itemBytes;
    const bytes = Math.max(blockBytes, Math.min(forOverlap, MOST_BYTES_FOR_OVERLAP));
    this.capacity = floorPowerOfTwo(Math.max(1, (1.5 * bytes) / itemBytes));
  }

  /** An array for the output of a pass that another follows. */
  newOutput(): HostArray {
    const { lines, count, outputPitch } = this.blocks;
    return allocating(() => new (hostArrayType(this.arithmetic))(lines * count * outputPitch));
  }

  get isOneBlock(): boolean {
    return placesInAll(this.blocks) <= this.capacity;
  }

  /** Counts a call, and says which plan its blocks need. A short problem that is called often gets a block of its own size. */
  nextCall(): PlannableCall {
    const { blocks, controls } = this;
    if (++this.calls === MANY_CALLS && placesInAll(blocks) < FEW_BLOCKS * this.capacity)
      this.capacity = placesInAll(blocks);
    const { capacity } = this;
    // No function has this kind, so a block is never taken for a call of the caller's own.
    const spec = { ...blocks.key, kind: `${blocks.key.kind} block`, capacity } as unknown as CacheKey['spec'];
    return { spec, controls, problemOf: () => blocks.problemFor(capacity), recurs: blocks.recurs, isBlock: true };
  }
}
