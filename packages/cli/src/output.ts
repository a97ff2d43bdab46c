import { randomUUID } from 'node:crypto';
import { accessSync, constants, lstatSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onFile, refusal } from './failure.js';

/** Refuses an output path that cannot be written. Commands call this first, so that no long computation is wasted. */
export function checkOutput(path: string, overwrite: boolean): void {
  if (path === '' || !path.endsWith(basename(path))) throw refusal(`'${path}' is not a file's path`);
  onFile('write', path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw refusal(`${path} is not a regular file`);
    if (!overwrite && lstatSync(path, { throwIfNoEntry: false })) {
      throw refusal(`${path} exists; pass --overwrite to replace it`);
    }
    accessSync(dirname(path), constants.W_OK);
  });
}

/**
 * Writes a temporary file and renames it, so that the output appears whole or not at all. If the path is a symbolic
 * link, the link's target is replaced and the link is kept.
 */
export function writeOutput(path: string, contents: string | Uint8Array, overwrite: boolean): void {
  onFile('write', path, () => {
    const former = statSync(path, { throwIfNoEntry: false });
    const target = former ? realpathSync(path) : path;
    const partial = join(dirname(target), `omnifft-${randomUUID()}.partial`);
    try {
      writeFileSync(partial, contents, { flag: 'wx', mode: former?.mode, flush: true });
      checkOutput(path, overwrite);
      renameSync(partial, target);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}
