import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { condaEnvironment } from './cache.js';

const conda = condaEnvironment('node-24', 'nodejs=24');

/** The path of a Node 24: the one that is running, or else conda-forge's if it has been installed. */
export function findNode24() {
  if (process.versions.node.startsWith('24.')) return process.execPath;
  return [join(conda.folder, 'bin', 'node'), join(conda.folder, 'node.exe')].find(existsSync);
}

export default [
  { name: 'Node 24 (a second run of the CPU backends)', conda, isPresent: () => findNode24() !== undefined },
];
