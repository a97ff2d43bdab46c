import { findOnPath, loadsLibrary } from './probes.js';

/** Each launcher, kept to this machine's loopback and shared memory. */
export const OPEN_MPI = {
  name: 'Open MPI',
  packages: ['openmpi-bin'],
  isPresent: () => findOnPath('mpirun.openmpi') !== undefined,
  launcher: [
    ...['mpirun.openmpi', '--allow-run-as-root', '--oversubscribe'],
    ...['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo'],
  ],
};

export const MPICH = {
  name: 'MPICH',
  packages: ['mpich'],
  isPresent: () => findOnPath('mpirun.mpich') !== undefined,
  launcher: ['mpirun.mpich', '-iface', 'lo', '-genv', 'UCX_TLS', 'self,sm'],
};

export const FFTW_MPI = {
  name: "FFTW's MPI transforms (a peer in the bench)",
  packages: ['libfftw3-mpi3', 'libfftw3-single3', 'libfftw3-double3'],
  isPresent: () => loadsLibrary('libfftw3_mpi.so.3'),
};

export default [OPEN_MPI, MPICH, FFTW_MPI];
