import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../shell.js';
import { findOnPath, succeeds } from './probes.js';

const DISPLAY_PACKAGES = ['xvfb', 'xauth', 'libgl1', 'libgl1-mesa-dri', 'libegl1', 'libegl-mesa0', 'libgles2'];
const BUILD_PACKAGES = ['g++', 'make', 'python-is-python3', 'pkg-config'];
const HEADER_PACKAGES = ['libxi-dev', 'libxext-dev', 'libx11-dev', 'libglu1-mesa-dev', 'libglew-dev'];

export const GL_FOLDER = join(ROOT, 'node_modules', 'gl');
export const GL_ADDON = join(GL_FOLDER, 'build', 'Release', 'webgl.node');

export function findFirefox() {
  return process.env.FIREFOX_PATH ?? findOnPath('firefox-esr', 'firefox');
}

const hasXvfb = () => findOnPath('Xvfb') !== undefined;
export const hasFirefox = () => hasXvfb() && findFirefox() !== undefined;
export const hasHeadlessGl = () => hasXvfb() && existsSync(GL_ADDON) && succeeds(`node -e "require('gl')"`);

export default [
  { name: 'Firefox under Xvfb', packages: ['firefox-esr', ...DISPLAY_PACKAGES], isPresent: hasFirefox },
  {
    name: 'headless GL under Xvfb',
    packages: [...DISPLAY_PACKAGES, ...BUILD_PACKAGES, ...HEADER_PACKAGES],
    isPresent: hasHeadlessGl,
    setup: 'node scripts/devices/build-gl.js',
  },
];
