import { deserialize, serialize } from 'node:v8';
import type { Handle } from '../binding/abi.js';
import type { Mpi } from '../binding/mpi.js';
import { type Group, memberAt } from '../layout/group.js';

/**
 * All the job's ranks, on a duplicate of `MPI_COMM_WORLD`, so that this package's messages can never be matched with
 * the host program's.
 */
export class Communicator {
  readonly handle: Handle;
  readonly rank: number;
  readonly size: number;
  private readonly subcommunicators = new Map<string, Handle>();

  constructor(readonly mpi: Mpi) {
    this.handle = mpi.create('Comm_dup', mpi.abi.commWorld);
    this.rank = mpi.integer('Comm_rank', this.handle);
    this.size = mpi.integer('Comm_size', this.handle);
  }

  /**
   * The communicator of the group that this rank is in. The first call for a group is collective, so all ranks must
   * make it together. A job has few distinct groups, so their communicators are never freed.
   */
  subcommunicatorOf(group: Group): Handle {
    const { mpi, handle, rank } = this;
    const key = `${group.size} ${group.stride}`;
    const subcommunicator =
      this.subcommunicators.get(key) ?? mpi.create('Comm_split', handle, memberAt(group, rank, 0), rank);
    this.subcommunicators.set(key, subcommunicator);
    return subcommunicator;
  }

  /**
   * Every rank's value, in the order of the ranks. It blocks the event loop until all ranks have called it, so it
   * should directly follow an agreement, which shows that they are all about to.
   */
  gather<Value>(value: Value): Value[] {
    return this.gatherIn(this.handle, value);
  }

  /** The value of every rank that shares memory with this rank, its own included. All the job's ranks must call it. */
  gatherOnNode<Value>(value: Value): Value[] {
    const { mpi, handle, rank } = this;
    const node = mpi.create('Comm_split_type', handle, mpi.abi.commTypeShared, rank, mpi.abi.infoNull);
    const values = this.gatherIn(node, value);
    mpi.call('Comm_free', mpi.handles([node]));
    return values;
  }

  private gatherIn<Value>(handle: Handle, value: Value): Value[] {
    const { mpi } = this;
    const { byte } = mpi.abi;
    const mine = serialize(value);
    const counts = new Int32Array(mpi.integer('Comm_size', handle));
    mpi.call('Allgather', Int32Array.of(mine.length), 4, byte, counts, 4, byte, handle);
    let total = 0;
    const starts = counts.map((count) => {
      total += count;
      return total - count;
    });
    const all = Buffer.alloc(total);
    mpi.call('Allgatherv', mine, mine.length, byte, all, counts, starts, byte, handle);
    return Array.from(starts, (start, rank) => deserialize(all.subarray(start, start + counts[rank])));
  }
}
