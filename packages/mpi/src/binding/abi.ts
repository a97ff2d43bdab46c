// MPI's functions have the same names in every library, but the type of a handle and the values of the constants depend
// on the library's binary interface (ABI). A call with another ABI's handles crashes the process, so a library is used
// only once it has been positively identified, by calls that take no handle and are allowed before `MPI_Init`.
import type { LibraryHandle } from 'koffi';

/** A communicator, datatype, operation or request. It is a `bigint` where the ABI makes it as wide as a pointer. */
export type Handle = number | bigint;

/** The C type of a handle, and the values of the constants that this package passes to MPI. */
export interface Abi {
  readonly handleType: 'uintptr_t' | 'int';
  readonly commWorld: Handle;
  readonly byte: Handle;
  readonly double: Handle;
  readonly max: Handle;
  readonly infoNull: Handle;
  readonly statusesIgnore: number;
  readonly threadFunneled: number;
  readonly commTypeShared: number;
}

/** Version 1 of the standard ABI, which MPI 5.0 introduced. Any implementation may offer it, as `libmpi_abi`. */
const STANDARD_ABI: Abi = {
  handleType: 'uintptr_t',
  commWorld: 0x101n,
  byte: 0x247n,
  double: 0x214n,
  max: 0x23n,
  infoNull: 0x130n,
  statusesIgnore: 0,
  threadFunneled: 1024,
  commTypeShared: 221,
};

/** The implementations in `MPICH_FAMILY` all have this ABI, by the MPICH ABI Compatibility Initiative. */
const MPICH_ABI: Abi = {
  handleType: 'int',
  commWorld: 0x44000000,
  byte: 0x4c00010d,
  double: 0x4c00080b,
  max: 0x58000001,
  infoNull: 0x1c000000,
  statusesIgnore: 1,
  threadFunneled: 1,
  commTypeShared: 1,
};
const MPICH_FAMILY = /MPICH|MVAPICH|Intel/;

/** The largest `MPI_MAX_LIBRARY_VERSION_STRING` of the three ABIs. */
const MAX_VERSION_BYTES = 8192;

/** Finds a loaded library's ABI, and its name and version for people. Throws the reason if the ABI is unknown. */
export function identify(library: LibraryHandle): { abi: Abi; version: string } {
  const version = versionOf(library);
  // This is asked first, because an implementation gives the same name and version whichever ABI it was built for.
  const [major, minor] = standardAbiVersionOf(library);
  if (major === 1) return { abi: STANDARD_ABI, version: `${version} (standard ABI ${major}.${minor})` };
  if (major > 1) throw new Error(`'${version}' has version ${major}.${minor} of the standard ABI, and only 1 is known`);
  if (hasSymbol(library, 'ompi_mpi_comm_world')) return { abi: openMpiAbi(library), version };
  // MPICH's own mpi.h defines MPI_DUP_FN as this symbol, so every library with that ABI must export it.
  if (MPICH_FAMILY.test(version) && hasSymbol(library, 'MPIR_Dup_fn')) return { abi: MPICH_ABI, version };
  throw new Error(`'${version}' has neither Open MPI's ABI, nor MPICH's, nor the standard ABI of MPI 5`);
}

/** The first clause of the library's description of itself, which may run to many lines. */
function versionOf(library: LibraryHandle): string {
  if (!hasSymbol(library, 'MPI_Get_library_version')) {
    throw new Error('it has no MPI_Get_library_version, so it is not a library of MPI 3 or later');
  }
  const text = Buffer.alloc(MAX_VERSION_BYTES);
  library.func('int MPI_Get_library_version(void *, void *)')(text, new Int32Array(1));
  const [firstClause] = text.toString().split(/[,\n\0]/, 1);
  return firstClause.replace(/\s+/g, ' ');
}

/** A library of MPI 5 that has some other ABI answers -1 for both numbers, and an older library lacks the function. */
function standardAbiVersionOf(library: LibraryHandle): [major: number, minor: number] {
  const [major, minor] = [Int32Array.of(-1), Int32Array.of(-1)];
  if (hasSymbol(library, 'MPI_Abi_get_version')) library.func('int MPI_Abi_get_version(void *, void *)')(major, minor);
  return [major[0], minor[0]];
}

/** Open MPI's predefined handles are the addresses of variables that the library exports. */
function openMpiAbi(library: LibraryHandle): Abi {
  const address = (name: string): Handle => library.symbol(`ompi_mpi_${name}`);
  return {
    handleType: 'uintptr_t',
    commWorld: address('comm_world'),
    byte: address('byte'),
    double: address('double'),
    max: address('op_max'),
    infoNull: address('info_null'),
    statusesIgnore: 0,
    threadFunneled: 1,
    commTypeShared: 0,
  };
}

function hasSymbol(library: LibraryHandle, name: string): boolean {
  try {
    library.symbol(name);
    return true;
  } catch {
    return false;
  }
}
