import type { Program, Signal } from '@omnifft/core/backend';
import { milliseconds, pause } from '@omnifft/core/internal';
import type { Assignment } from './assignment.js';
import { isSynchronous } from './chunk-device.js';
import { ChunkSlot } from './chunk-slot.js';
import type { PassPartition } from './partition.js';
import type { Stores } from './transfer.js';

/**
 * The milliseconds for which a CPU may block the event loop before it yields. Alone, it yields so that an abort can
 * arrive and a page can draw. With other slots it yields sooner, so that they can be given their next chunks.
 */
const TIME_SLICE_MS = { alone: 8, shared: 4 };

/** Runs one pass, by handing its chunks to the slots of all the devices that share it. */
export class PassRunner {
  readonly slots: ChunkSlot[] = [];

  constructor(readonly partition: PassPartition) {}

  addPrograms(assignment: Assignment, programs: readonly Program[]): void {
    const slots = programs.map((program) => new ChunkSlot(assignment, program));
    this.slots.push(...slots);
    // The staging arrays are allocated now, so that no run fails halfway for lack of memory.
    for (const slot of slots) slot.allocate();
  }

  /**
   * Runs the pass. Each slot takes the next chunk when it is free. After a failure, the chunks in flight finish before
   * the promise rejects.
   */
  async run(stores: Stores, signal: Signal | undefined, onChunk: () => void): Promise<void> {
    const { chunks } = this.partition;
    const working = new Set(this.slots);
    const timeSlice = TIME_SLICE_MS[working.size > 1 ? 'shared' : 'alone'];
    let next = 0;
    let sliceBegan = milliseconds();
    const failures: unknown[] = [];

    const work = async (slot: ChunkSlot): Promise<void> => {
      slot.taken = 0;
      try {
        while (next < chunks && failures.length === 0 && isWorthTaking(slot, working, chunks - next)) {
          signal?.throwIfAborted();
          const began = milliseconds();
          await slot.process(next++, stores, signal);
          const took = milliseconds() - began;
          // The sample is capped in this running average, since one stall, as for garbage collection, says little about
          // a device's speed.
          slot.msPerChunk = slot.msPerChunk ? (slot.msPerChunk + Math.min(took, 2 * slot.msPerChunk)) / 2 : took;
          slot.taken++;
          if (failures.length === 0) onChunk();
          if (milliseconds() - sliceBegan < timeSlice) continue;
          await pause();
          sliceBegan = milliseconds();
        }
      } catch (error) {
        failures.push(error);
      }
      working.delete(slot);
      // An idle slot's estimate decays, so that one slow chunk, such as its first, does not keep it idle for good.
      if (slot.taken === 0 && slot.msPerChunk) slot.msPerChunk *= 0.8;
    };
    await Promise.all(this.inStartingOrder().map(work));
    if (failures.length > 0) throw failures[0];
  }

  runSync(stores: Stores): void {
    const [slot] = this.slots;
    for (let chunk = 0; chunk < this.partition.chunks; chunk++) slot.processSync(chunk, stores);
    slot.taken = this.partition.chunks;
  }

  dispose(): void {
    for (const slot of this.slots) slot.dispose();
  }

  /**
   * Orders the slots so that every device gets one chunk before any gets two. In each round the synchronous devices
   * come last, since they block until their chunk is done.
   */
  private inStartingOrder(): ChunkSlot[] {
    const rank = (slot: ChunkSlot): number =>
      this.slots.filter(({ assignment }) => assignment === slot.assignment).indexOf(slot) +
      (isSynchronous(slot.assignment.chunkDevice) ? 0.5 : 0);
    return this.slots.toSorted((a, b) => rank(a) - rank(b));
  }
}

/**
 * Whether a slot should take another chunk. It should not if, at their measured speeds, the other devices would finish
 * all the remaining chunks before this slot finished one.
 */
function isWorthTaking({ msPerChunk, assignment }: ChunkSlot, working: ReadonlySet<ChunkSlot>, left: number): boolean {
  const times = [...working].flatMap((other) =>
    other.assignment !== assignment && other.msPerChunk ? other.msPerChunk : [],
  );
  if (msPerChunk === undefined || times.length === 0) return true;
  const rate = times.reduce((total, each) => total + 1 / each, 0);
  return msPerChunk <= left / rate + Math.min(...times);
}
