import { FFTError } from '@omnifft/core';
import type { LibraryHandle } from 'koffi';
import type { Abi, Handle } from './abi.js';

const POINTER = 'void *';
const HANDLE = 'handle';
const TRANSFER = [POINTER, 'int', HANDLE, 'int', 'int', HANDLE, POINTER];

/** The parameter types of each function that this package calls, by its name without the `MPI_` prefix. */
const SIGNATURES = {
  Initialized: [POINTER],
  Finalized: [POINTER],
  Init_thread: [POINTER, POINTER, 'int', POINTER],
  Finalize: [],
  Abort: [HANDLE, 'int'],
  Comm_rank: [HANDLE, POINTER],
  Comm_size: [HANDLE, POINTER],
  Comm_dup: [HANDLE, POINTER],
  Comm_split: [HANDLE, 'int', 'int', POINTER],
  Comm_split_type: [HANDLE, 'int', 'int', HANDLE, POINTER],
  Comm_free: [POINTER],
  Type_contiguous: ['int', HANDLE, POINTER],
  Type_create_hvector: ['int', 'int', 'intptr_t', HANDLE, POINTER],
  Type_create_struct: ['int', POINTER, POINTER, POINTER, POINTER],
  Type_commit: [POINTER],
  Type_free: [POINTER],
  Isend: TRANSFER,
  Irecv: TRANSFER,
  Testall: ['int', POINTER, POINTER, 'uintptr_t'],
  Waitall: ['int', POINTER, 'uintptr_t'],
  Iallreduce: [POINTER, POINTER, 'int', HANDLE, HANDLE, HANDLE, POINTER],
  Allgather: [POINTER, 'int', HANDLE, POINTER, 'int', HANDLE, HANDLE],
  Allgatherv: [POINTER, 'int', HANDLE, POINTER, POINTER, POINTER, HANDLE, HANDLE],
  Alltoallw: [POINTER, POINTER, POINTER, POINTER, POINTER, POINTER, POINTER, POINTER, HANDLE],
};

type Name = keyof typeof SIGNATURES;
type Argument = number | bigint | ArrayBufferView | null;
export type Handles = BigUint64Array | Int32Array;

interface IdentifiedLibrary extends Pick<Mpi, 'abi' | 'version' | 'addressOf'> {
  readonly library: LibraryHandle;
}

/** MPI's C functions, alike for every ABI. A typed array is passed as the address of its memory. */
export class Mpi {
  readonly abi: Abi;
  /** Such as 'Open MPI v4.1.4'. */
  readonly version: string;
  readonly addressOf: (array: ArrayBufferView) => bigint;
  private readonly functions = new Map<string, (...args: Argument[]) => number>();

  constructor({ library, abi, version, addressOf }: IdentifiedLibrary) {
    this.addressOf = addressOf;
    this.abi = abi;
    this.version = version;
    for (const [name, parameters] of Object.entries(SIGNATURES)) {
      const types = parameters.map((type) => (type === HANDLE ? abi.handleType : type));
      this.functions.set(name, library.func(`MPI_${name}`, 'int', types));
    }
  }

  /**
   * Calls an MPI function, and throws if it returns an error. By default MPI ends the job on an error, with a message
   * of its own, so an error is returned only if the host program has changed MPI's error handler.
   */
  call(name: Name, ...args: Argument[]): void {
    const code = this.functions.get(name)?.(...args);
    if (code !== 0) throw new FFTError('DEVICE_LOST', `MPI_${name} failed with error ${code}`);
  }

  /** Calls a function whose last parameter receives an integer. */
  integer(name: Name, ...args: Argument[]): number {
    const result = new Int32Array(1);
    this.call(name, ...args, result);
    return result[0];
  }

  /** Calls a function whose last parameter receives a handle. */
  create(name: Name, ...args: Argument[]): Handle {
    const result = this.handles([0]);
    this.call(name, ...args, result);
    return result[0];
  }

  /** Lays out handles as the C array that MPI expects. */
  handles(list: readonly Handle[]): Handles {
    return this.abi.handleType === 'int' ? Int32Array.from(list, Number) : BigUint64Array.from(list, BigInt);
  }

  /**
   * Whether all the requests are complete. MPI moves data only during its calls, so testing also advances the requests.
   */
  test(requests: Handles): boolean {
    const done = new Int32Array(1);
    this.call('Testall', requests.length, requests, done, this.abi.statusesIgnore);
    return done[0] !== 0;
  }

  wait(requests: Handles): void {
    this.call('Waitall', requests.length, requests, this.abi.statusesIgnore);
  }
}
