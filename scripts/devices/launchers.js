// The platforms of the portability report, as the `Launcher`s of report/src/node/launcher.ts.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../shell.js';
import { withDisplay } from './display.js';
import { findChromium, findOnPath } from './probes.js';
import { findFirefox, GL_ADDON } from './webgl.devices.js';
import {
  currentLavapipeEnv,
  findCurrentLavapipe,
  findLavapipe,
  findSwiftShader,
  hasLlvmpipe,
} from './webgpu.devices.js';

const IS_LINUX = process.platform === 'linux';
const SOFTWARE_GL = { LIBGL_ALWAYS_SOFTWARE: '1', GALLIUM_DRIVER: 'llvmpipe' };
const EXE = process.platform === 'win32' ? '.exe' : '';
const WINDOWS_PROGRAMS = process.env.ProgramFiles ?? 'C:\\Program Files';
const INSTALLED = {
  Chromium: [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    join(WINDOWS_PROGRAMS, 'Google/Chrome/Application/chrome.exe'),
  ],
  Firefox: ['/Applications/Firefox.app/Contents/MacOS/firefox', join(WINDOWS_PROGRAMS, 'Mozilla Firefox/firefox.exe')],
};

/** The install runs no scripts, which leaves a runtime's binary in the package for this system. */
function findInScope(scope, binary) {
  const folder = join(ROOT, 'node_modules', scope);
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.map((name) => join(folder, name, binary + EXE)).find(existsSync);
}

export function findBun() {
  const moved = join(ROOT, 'node_modules/bun/bin/bun.exe');
  return findInScope('@oven', 'bin/bun') ?? (existsSync(moved) ? moved : findOnPath(`bun${EXE}`));
}

/** Elsewhere than on Linux there is no telling, and the system's own adapter is always tried. */
const mayHaveGpu = () => !IS_LINUX || ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'].some(existsSync);

function webgpuDrivers(runtime) {
  const own = mayHaveGpu() ? [{}] : [];
  if (!IS_LINUX) return own;
  const vulkan = (driver, file, env) => ({
    driver,
    env: { VK_ICD_FILENAMES: file, ...env },
    absent: file ? undefined : 'the driver is not installed',
  });
  if (runtime === 'Deno') return [...own, vulkan('lavapipe', findLavapipe(), { DENO_WEBGPU_BACKEND: 'vulkan' })];
  const openGl = { EGL_PLATFORM: 'surfaceless', ...SOFTWARE_GL };
  const llvmpipe = vulkan('llvmpipe', hasLlvmpipe() && '/nonexistent', openGl);
  if (runtime !== 'Node') return [...own, llvmpipe];
  const currentLavapipes = [8, 16].map((size) =>
    vulkan(`lavapipe 26 with subgroups of ${size}`, findCurrentLavapipe(), currentLavapipeEnv(size)),
  );
  return [...own, ...currentLavapipes, vulkan('SwiftShader', findSwiftShader()), llvmpipe];
}

function launchersOf(runtime, [executable, ...flags], display) {
  const isBrowser = runtime in INSTALLED;
  const noAddon =
    runtime !== 'Node'
      ? "the gl package is an addon for Node's own interface"
      : !existsSync(GL_ADDON) && 'the gl package is not built; run node scripts/devices/build-gl.js';
  const ways = isBrowser
    ? ['cpu', 'webgpu', 'webgl'].map((api) => ({ api, env: runtime === 'Firefox' ? display : {} }))
    : [
        { api: 'cpu' },
        ...webgpuDrivers(runtime).map((way) => ({ api: 'webgpu', ...way })),
        {
          api: 'webgl',
          ...(!noAddon && display.DISPLAY && { driver: 'llvmpipe', env: { ...display, ...SOFTWARE_GL } }),
          absent: noAddon || undefined,
        },
      ];
  const absent = executable && existsSync(executable) ? undefined : `${runtime} is not installed`;
  return ways.map((way) => ({ runtime, command: [executable, ...flags], ...way, absent: absent ?? way.absent }));
}

function findLaunchers(display) {
  const commands = {
    Node: [process.execPath],
    Deno: [findInScope('@deno', 'deno') ?? findOnPath(`deno${EXE}`), 'run', '-A', '--no-lock'],
    Bun: [findBun()],
    Chromium: [findChromium() ?? INSTALLED.Chromium.find(existsSync)],
    Firefox: [findFirefox() ?? INSTALLED.Firefox.find(existsSync)],
  };
  return Object.entries(commands).flatMap(([runtime, command]) => launchersOf(runtime, command, display));
}

/** On Linux, WebGL in Node and in Firefox needs a display, so one is started for as long as `use` takes. */
export function withLaunchers(use) {
  if (!IS_LINUX || process.env.DISPLAY || !findOnPath('Xvfb')) return use(findLaunchers({}));
  return withDisplay(({ DISPLAY }) => use(findLaunchers({ DISPLAY })));
}
