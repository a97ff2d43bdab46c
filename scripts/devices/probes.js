import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt } from '../shell.js';

/** In CI a missing device fails its tests; elsewhere they are skipped, and `npm test` says what would add it. */
export const IN_CI = process.env.CI === 'true';

export const succeeds = (command) => attempt(command, 'ignore') === 0;
export const loadsLibrary = (file) => succeeds(`node -e "require('koffi').load('${file}')"`);

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function findChromium() {
  return process.env.CHROMIUM_PATH ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
}
