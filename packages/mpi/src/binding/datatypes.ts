import type { Region } from '../layout/region.js';
import type { Handle } from './abi.js';
import type { Mpi } from './mpi.js';

const undisposed = new Set<Datatypes>();

/**
 * Frees the datatypes of plans that were never disposed, because MPICH prints a warning at `MPI_Finalize` if any
 * remain.
 */
export function disposeAllDatatypes(): void {
  for (const datatypes of undisposed) datatypes.dispose();
}

/**
 * Describes regions of an array to MPI as derived datatypes, so that MPI packs and unpacks the data as it moves it. A
 * message is then a single item of its own datatype. A datatype's offsets and strides are 64-bit, but its counts are
 * `int`s, so a contiguous run of more than `longestRun` bytes is built from several pieces.
 */
export class Datatypes {
  private readonly created: Handle[] = [];
  /**
   * Datatypes by the shape of their region. Most regions of an exchange differ only in offset, and so can share a type.
   */
  private readonly byShape = new Map<string, Handle>();

  constructor(
    private readonly mpi: Mpi,
    private readonly longestRun: number,
  ) {
    undisposed.add(this);
  }

  /** A committed datatype that covers the regions in order, or undefined if there are no regions. */
  typeOf(regions: readonly Region[]): Handle | undefined {
    if (regions.length === 0) return undefined;
    const type = this.joined(
      regions.map((region) => this.shapeOf(region)),
      regions.map(({ offset }) => offset),
    );
    this.mpi.call('Type_commit', this.mpi.handles([type]));
    return type;
  }

  dispose(): void {
    undisposed.delete(this);
    for (const type of this.created.splice(0)) this.mpi.call('Type_free', this.mpi.handles([type]));
  }

  private shapeOf({ runBytes, repeats }: Region): Handle {
    const key = JSON.stringify([runBytes, repeats]);
    const type =
      this.byShape.get(key) ??
      repeats.reduce((inner, { count, stride }) => this.repeated(inner, count, stride), this.contiguous(runBytes));
    this.byShape.set(key, type);
    return type;
  }

  private contiguous(bytes: number): Handle {
    const { mpi, longestRun } = this;
    if (bytes <= longestRun) return this.track(mpi.create('Type_contiguous', bytes, mpi.abi.byte));
    const rest = bytes % longestRun;
    const most = this.repeated(this.contiguous(longestRun), (bytes - rest) / longestRun, longestRun);
    return rest === 0 ? most : this.joined([most, this.contiguous(rest)], [0, bytes - rest]);
  }

  private repeated(type: Handle, count: number, stride: number): Handle {
    return this.track(this.mpi.create('Type_create_hvector', count, 1, stride, type));
  }

  private joined(types: readonly Handle[], offsets: readonly number[]): Handle {
    const { mpi } = this;
    const ones = new Int32Array(types.length).fill(1);
    const displacements = BigInt64Array.from(offsets, BigInt);
    return this.track(mpi.create('Type_create_struct', types.length, ones, displacements, mpi.handles(types)));
  }

  /** Remembers a datatype, so that `dispose` can free it. */
  private track(type: Handle): Handle {
    this.created.push(type);
    return type;
  }
}
