import type { Program, Signal } from '../../contract.js';
import { milliseconds, pause } from '../../host.js';
import type { Assignment } from '../assignment.js';
import type { Cut } from '../cut.js';
import { isSynchronous } from '../member.js';
import { Lane } from './lane.js';
import type { Stores } from './transfer.js';

/**
 * The milliseconds for which a CPU may keep the event loop: for an abort to arrive and a page to draw, and, sooner,
 * for other devices to be given their next chunks.
 */
const LONGEST_TURN = { alone: 50, shared: 4 };

/** The lanes of all the devices that share one pass. */
export class Crew {
  readonly lanes: Lane[] = [];

  constructor(readonly cut: Cut) {}

  enlist(assignment: Assignment, programs: readonly Program[]): void {
    const lanes = programs.map((program) => new Lane(assignment, program));
    this.lanes.push(...lanes);
    // Now, so that no run fails halfway for want of memory.
    for (const lane of lanes) lane.allocate();
  }

  /** Each lane takes the next chunk when it is free. After a failure, what is in flight ends before this rejects. */
  async run(stores: Stores, signal: Signal | undefined, onChunk: () => void): Promise<void> {
    const { chunks } = this.cut;
    const working = new Set(this.lanes);
    const longestTurn = LONGEST_TURN[working.size > 1 ? 'shared' : 'alone'];
    let next = 0;
    let turnBegan = milliseconds();
    const failures: unknown[] = [];

    const work = async (lane: Lane): Promise<void> => {
      lane.taken = 0;
      try {
        while (next < chunks && failures.length === 0 && isWorthTaking(lane, working, chunks - next)) {
          signal?.throwIfAborted();
          const began = milliseconds();
          await lane.process(next++, stores, signal);
          const took = milliseconds() - began;
          // One stall, as for garbage collection, says little of a device.
          lane.pace = lane.pace ? (lane.pace + Math.min(took, 2 * lane.pace)) / 2 : took;
          lane.taken++;
          if (failures.length === 0) onChunk();
          if (milliseconds() - turnBegan < longestTurn) continue;
          await pause();
          turnBegan = milliseconds();
        }
      } catch (error) {
        failures.push(error);
      }
      working.delete(lane);
      // One slow chunk, such as a first, must not keep a device idle for good.
      if (lane.taken === 0 && lane.pace) lane.pace *= 0.8;
    };
    await Promise.all(this.inStartingOrder().map(work));
    if (failures.length > 0) throw failures[0];
  }

  runSync(stores: Stores): void {
    const [lane] = this.lanes;
    for (let chunk = 0; chunk < this.cut.chunks; chunk++) lane.processSync(chunk, stores);
    lane.taken = this.cut.chunks;
  }

  dispose(): void {
    for (const lane of this.lanes) lane.dispose();
  }

  /** Every device has a chunk before any has two, and a CPU begins when the others are under way. */
  private inStartingOrder(): Lane[] {
    const rank = (lane: Lane): number =>
      this.lanes.filter(({ assignment }) => assignment === lane.assignment).indexOf(lane) +
      (isSynchronous(lane.assignment.member) ? 0.5 : 0);
    return this.lanes.toSorted((a, b) => rank(a) - rank(b));
  }
}

/** Not if, by their measured speeds, other devices would finish all that is left before this one finished a chunk. */
function isWorthTaking({ pace, assignment }: Lane, working: ReadonlySet<Lane>, left: number): boolean {
  const paces = [...working].flatMap((other) => (other.assignment !== assignment && other.pace ? other.pace : []));
  if (pace === undefined || paces.length === 0) return true;
  const rate = paces.reduce((total, each) => total + 1 / each, 0);
  return pace <= left / rate + Math.min(...paces);
}
