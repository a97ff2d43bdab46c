import { findChromium, succeeds } from './probes.js';

export default [
  { name: 'Chromium', packages: ['chromium'], isPresent: () => findChromium() !== undefined },
  {
    name: 'FFTW (a peer in the bench)',
    packages: ['libfftw3-single3', 'libfftw3-double3'],
    isPresent: () => succeeds(`node -e "for (const f of ['', 'f']) require('koffi').load('libfftw3' + f + '.so.3')"`),
  },
  {
    name: 'scipy (a peer in the bench)',
    packages: ['python3-scipy'],
    isPresent: () => ['python3', '/usr/bin/python3'].some((python) => succeeds(`${python} -c "import scipy.fft"`)),
  },
];
