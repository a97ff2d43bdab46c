import { FFTError } from '@omnifft/core';
import { firstLineOf, messageOf } from '@omnifft/core/internal';
import type * as KoffiModule from 'koffi';

type Koffi = typeof KoffiModule;
/** A communicator, datatype or operation: an address in Open MPI, an integer in MPICH. */
export type Handle = number;

/** MPI's standard fixes its functions, but leaves the type of a handle and the constants to each family. */
export interface Abi {
  readonly handleType: 'uintptr_t' | 'int';
  readonly world: Handle;
  readonly byte: Handle;
  readonly double: Handle;
  readonly max: Handle;
  readonly ignoreStatuses: number;
}

export interface Library {
  readonly koffi: Koffi;
  readonly handle: KoffiModule.LibraryHandle;
  readonly abi: Abi;
  /** Such as 'Open MPI v4.1.4'. */
  readonly version: string;
}

/** Fixed by the MPICH ABI Compatibility Initiative, which these implementations belong to. */
const MPICH_FAMILY = /MPICH|MVAPICH|Intel/;
const MPICH_ABI: Abi = {
  handleType: 'int',
  world: 0x44000000,
  byte: 0x4c00010d,
  double: 0x4c00080b,
  max: 0x58000001,
  ignoreStatuses: 1,
};
const LONGEST_VERSION = 8192;

/** The number of ranks that the launcher says it started. */
export function launchedRanks(): number | undefined {
  const size = process.env.OMPI_COMM_WORLD_SIZE ?? process.env.PMI_SIZE;
  return size === undefined ? undefined : Number(size);
}

export async function loadLibrary(): Promise<Library> {
  const koffi = await importKoffi();
  // UCX, which both families may load, tests its memory hooks by growing the C heap a page and shrinking it a page,
  // even if it did not grow. It cannot grow where V8 happens to have put its code next, and live memory is then lost.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const reasons: string[] = [];
  for (const file of candidateFiles()) {
    try {
      // Open MPI's plug-ins find the library's symbols only if they are global.
      return identify(koffi, koffi.load(file, { global: true }));
    } catch (error) {
      reasons.push(`${file}: ${messageOf(error)}`);
    }
  }
  const remedy = 'install Open MPI or MPICH, or set OMNIFFT_MPI_LIBRARY to the path of its library';
  throw new FFTError('BACKEND_UNAVAILABLE', `found no MPI library (${reasons.join('; ')}); ${remedy}`);
}

/** The launcher's own family comes first, since a library can join no other's job. */
function candidateFiles(): string[] {
  const { OMNIFFT_MPI_LIBRARY, OMPI_COMM_WORLD_SIZE, PMI_SIZE } = process.env;
  if (OMNIFFT_MPI_LIBRARY) return [OMNIFFT_MPI_LIBRARY];
  const file = (stem: string, major: number): string =>
    process.platform === 'darwin' ? `${stem}.${major}.dylib` : `${stem}.so.${major}`;
  const openMpi = [file('libmpi', 40)];
  const mpich = [file('libmpich', 12), file('libmpi', 12)];
  return PMI_SIZE && !OMPI_COMM_WORLD_SIZE ? [...mpich, ...openMpi] : [...openMpi, ...mpich];
}

function identify(koffi: Koffi, handle: KoffiModule.LibraryHandle): Library {
  const text = Buffer.alloc(LONGEST_VERSION);
  handle.func('int MPI_Get_library_version(void *, void *)')(text, new Int32Array(1));
  const version = text
    .toString()
    .split(/[,\n\0]/, 1)[0]
    .replace(/\s+/g, ' ');
  if (MPICH_FAMILY.test(version)) return { koffi, handle, version, abi: MPICH_ABI };
  const address = (name: string): Handle => Number(koffi.address(handle.symbol(`ompi_mpi_${name}`)));
  const abi: Abi = {
    handleType: 'uintptr_t',
    world: address('comm_world'),
    byte: address('byte'),
    double: address('double'),
    max: address('op_max'),
    ignoreStatuses: 0,
  };
  return { koffi, handle, version, abi };
}

/** Not shared with the native backend: a peer is found only from the package that declares it. */
async function importKoffi(): Promise<Koffi> {
  // In a variable, so that a bundler does not insist on an optional peer.
  const specifier = 'koffi';
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)).default;
  } catch (cause) {
    const message = `@omnifft/mpi needs the koffi package (${firstLineOf(cause)}); install it with \`npm install koffi\``;
    throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
  }
}
