import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, step } from './shell.js';

/**
 * Installs if the lock file has changed since the last time, and builds whatever is out of date. It then goes back to
 * the user's folder, which their paths are from, since npm starts a script in the repository's root.
 */
export function prepare() {
  const stamp = join(ROOT, 'node_modules', '.installed-lock');
  const digest = createHash('sha256')
    .update(readFileSync(join(ROOT, 'package-lock.json')))
    .digest('hex');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
    step('Installing', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund');
    writeFileSync(stamp, digest);
  }
  step('Building', 'npm run build');
  process.chdir(process.env.INIT_CWD ?? '.');
}
