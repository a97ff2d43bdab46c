import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { condaEnvironment } from './cache.js';
import { findOnPath, loadsLibrary } from './probes.js';

// Each launcher is kept to this machine's loopback and shared memory. `library` matches what `world.library` must say.

export const OPEN_MPI = {
  name: 'Open MPI',
  library: /^Open MPI v[\d.]+$/,
  packages: ['openmpi-bin'],
  isPresent: () => findOnPath('mpirun.openmpi') !== undefined,
  launcher: [
    ...['mpirun.openmpi', '--allow-run-as-root', '--oversubscribe'],
    ...['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo'],
  ],
};

export const MPICH = {
  name: 'MPICH',
  library: /^MPICH Version: [\d.]+$/,
  packages: ['mpich'],
  isPresent: () => findOnPath('mpirun.mpich') !== undefined,
  launcher: ['mpirun.mpich', '-iface', 'lo', '-genv', 'UCX_TLS', 'self,sm'],
};

const MPICH_5 = condaEnvironment('mpich-5', 'mpich=5');
/** MPICH 5 has one library with MPICH's own ABI, `libmpi.so.12`, and one with the standard ABI, `libmpi_abi.so.1`. */
export const mpich5Library = (file) => join(MPICH_5.folder, 'lib', file);

export const STANDARD_ABI = {
  name: 'MPICH 5 with the standard ABI',
  library: /^MPICH Version: 5[\d.]+ \(standard ABI 1\.\d+\)$/,
  conda: MPICH_5,
  isPresent: () => existsSync(mpich5Library('libmpi_abi.so.1')),
  launcher: [
    ...[join(MPICH_5.folder, 'bin/mpiexec.hydra'), '-iface', 'lo'],
    // This build could also use libfabric, which UCX_TLS would not restrict.
    ...['-genv', 'MPIR_CVAR_CH4_NETMOD', 'ucx', '-genv', 'UCX_TLS', 'self,sm'],
  ],
  env: { OMNIFFT_MPI_LIBRARY: mpich5Library('libmpi_abi.so.1') },
};

export const FFTW_MPI = {
  name: "FFTW's MPI transforms (a peer in the bench)",
  packages: ['libfftw3-mpi3', 'libfftw3-single3', 'libfftw3-double3'],
  isPresent: () => loadsLibrary('libfftw3_mpi.so.3'),
};

export default [OPEN_MPI, MPICH, STANDARD_ABI, FFTW_MPI];
