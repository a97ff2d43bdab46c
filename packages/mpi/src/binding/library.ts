import { FFTError } from '@omnifft/core';
import { firstLineOf, messageOf } from '@omnifft/core/backend';
import type * as KoffiModule from 'koffi';
import { identify } from './abi.js';
import { Mpi } from './mpi.js';

type Koffi = typeof KoffiModule;

const REMEDY = 'install Open MPI or MPICH, or set OMNIFFT_MPI_LIBRARY to the path of its library';

/** The number of ranks that the launcher says it started. */
export function launchedRanks(): number | undefined {
  const size = process.env.OMPI_COMM_WORLD_SIZE ?? process.env.PMI_SIZE;
  return size === undefined ? undefined : Number(size);
}

/** Finds an MPI library and binds its functions. It does not initialise MPI. */
export async function loadMpi(): Promise<Mpi> {
  const koffi = await importKoffi();
  // Open MPI and MPICH may both load UCX, which tests its memory hooks by growing the C heap by a page and then
  // shrinking it by a page, even if the growth failed. Growth fails when V8 happens to have mapped its code just past
  // the heap, and the shrinking then discards live memory. Turning the hooks off skips that test.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const reasons: string[] = [];
  for (const file of candidateFiles()) {
    let library: KoffiModule.LibraryHandle;
    try {
      // Open MPI's plug-ins find the library's symbols only if they are global.
      library = koffi.load(file, { global: true });
    } catch (error) {
      reasons.push(`${file}: ${messageOf(error)}`);
      continue;
    }
    try {
      return new Mpi({ library, addressOf: koffi.address, ...identify(library) });
    } catch (cause) {
      // No other file is tried: this library's symbols are global now, and would take the place of the next one's.
      const message = `cannot use ${file} as an MPI library (${messageOf(cause)}); ${REMEDY}`;
      throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
    }
  }
  throw new FFTError('BACKEND_UNAVAILABLE', `found no MPI library (${reasons.join('; ')}); ${REMEDY}`);
}

/**
 * The libraries to try, in order. Those of the launcher's own family come first, because a library cannot join a job
 * that the other family's launcher started.
 */
function candidateFiles(): string[] {
  const { OMNIFFT_MPI_LIBRARY, OMPI_COMM_WORLD_SIZE, PMI_SIZE } = process.env;
  if (OMNIFFT_MPI_LIBRARY) return [OMNIFFT_MPI_LIBRARY];
  const file = (stem: string, major: number): string =>
    process.platform === 'darwin' ? `${stem}.${major}.dylib` : `${stem}.so.${major}`;
  const openMpi = [file('libmpi', 40)];
  const mpich = [file('libmpich', 12), file('libmpi', 12)];
  // Either family may have built the standard library, and its file name does not say which.
  const standard = [file('libmpi_abi', 1)];
  return PMI_SIZE && !OMPI_COMM_WORLD_SIZE ? [...mpich, ...standard, ...openMpi] : [...openMpi, ...standard, ...mpich];
}

/**
 * The native backend has a similar function. The two cannot be shared, because an optional peer dependency resolves
 * only from the package that declares it.
 */
async function importKoffi(): Promise<Koffi> {
  // The name is in a variable so that a bundler does not try to resolve the optional peer.
  const specifier = 'koffi';
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)).default;
  } catch (cause) {
    const message = `@omnifft/mpi needs the koffi package (${firstLineOf(cause)}); install it with \`npm install koffi\``;
    throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
  }
}
