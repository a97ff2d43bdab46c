import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';

/** Where compiled libraries are kept, or undefined if the user has no home folder. */
export function cacheFolder(): string | undefined {
  try {
    const usual = (): string => join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
    const chosen = process.env.XDG_CACHE_HOME;
    const folder = join(chosen && isAbsolute(chosen) ? chosen : usual(), 'omnifft', 'native');
    return isAbsolute(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Creates the folder and returns its real path. Libraries in it are loaded and run, so this throws if another user
 * could write to the folder or replace it.
 */
export function privateFolder(wanted: string | undefined): string {
  if (wanted === undefined) throw new Error('the user has no home folder');
  fs.mkdirSync(wanted, { recursive: true, mode: 0o700 });
  const folder = fs.realpathSync(wanted);
  const user = process.geteuid?.();
  const { uid, mode } = fs.lstatSync(folder);
  if (uid !== user || mode & 0o077) throw new Error(`${folder} must belong to this user and have mode 700`);
  for (let below = folder, above = dirname(below); above !== below; below = above, above = dirname(above)) {
    const { uid, gid, mode } = fs.lstatSync(above);
    // Many systems give each user a private group with the user's own number, so that group may have write access.
    const othersMayWrite = mode & 0o002 || (mode & 0o020 && gid !== uid);
    const isSticky = mode & 0o1000;
    if ((uid !== user && uid !== 0) || (othersMayWrite && !isSticky)) throw new Error(`others can write to ${above}`);
  }
  return folder;
}
