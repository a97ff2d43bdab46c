import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../contestant.js';
import type { Results } from '../results.js';
import { UsageError } from './options.js';

/**
 * Resolves the result file's path and checks that it is new and writable. Called before measuring, so that a bad path
 * does not cost a whole run.
 */
export function prepareResultPath(requested: string | undefined, startedAt: string): string {
  const defaultFile = new URL(`../../results/${startedAt.replace(/[:.]/g, '-')}.json`, import.meta.url);
  const path = resolve(requested ?? fileURLToPath(defaultFile));
  if (existsSync(path)) throw new UsageError(`${path} exists already; give --out the name of a new file`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${messageOf(error)}`);
  }
  return path;
}

export function writeResults(path: string, results: Results): void {
  try {
    writeFileSync(path, `${JSON.stringify(results)}\n`, { flag: 'wx' });
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${messageOf(error)}`);
  }
}
