import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt } from './shell.js';

export const IN_CI = process.env.CI === 'true';

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const candidates = [
    process.env.CHROMIUM_PATH,
    ...names.flatMap((name) => folders.map((folder) => join(folder, name))),
  ];
  return candidates.find((path) => path && existsSync(path));
}

const succeeds = (command) => attempt(command, 'ignore') === 0;

/** What the tests can use beyond Node, with the Debian packages that provide each. */
const DEVICES = [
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

export function missingDevices() {
  return DEVICES.filter((device) => !device.isPresent());
}

export function installCommand(devices) {
  const apt = `${process.getuid?.() === 0 ? '' : 'sudo '}apt-get`;
  return `${apt} update && ${apt} install -y --no-install-recommends ${devices.flatMap(({ packages }) => packages).join(' ')}`;
}
