import { homedir } from 'node:os';
import { join } from 'node:path';

/** What is slow to build or fetch is kept outside the checkout, where it outlives `npm ci`. */
export const CACHE_FOLDER = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'omnifft');

/** An environment of conda-forge's packages, for a program that Debian lacks or has too old. */
export function condaEnvironment(name, ...packages) {
  return { folder: join(CACHE_FOLDER, 'conda', name), packages };
}
