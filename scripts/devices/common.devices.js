import { findChromium, loadsLibrary, succeeds } from './probes.js';

export default [
  { name: 'Chromium', packages: ['chromium'], isPresent: () => findChromium() !== undefined },
  {
    name: 'FFTW (a peer in the bench)',
    packages: ['libfftw3-single3', 'libfftw3-double3'],
    isPresent: () => ['libfftw3.so.3', 'libfftw3f.so.3'].every(loadsLibrary),
  },
  {
    name: 'scipy (a peer in the bench)',
    packages: ['python3-scipy'],
    isPresent: () => ['python3', '/usr/bin/python3'].some((python) => succeeds(`${python} -c "import scipy.fft"`)),
  },
];
