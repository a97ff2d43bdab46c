import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type FFT from 'fft.js';

/**
 * The installed version of a package. The module folders are searched directly, since most packages do not export their
 * package.json.
 */
export function packageVersion(name: string): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, 'package.json')).find(existsSync);
  if (!manifest) throw new Error(`${name} is not installed`);
  return JSON.parse(readFileSync(manifest, 'utf8')).version;
}

/** Three separate instances of fft.js, so that the engine optimises each for one array type. */
export async function copiesOfFftJs(): Promise<(typeof FFT)[]> {
  const require = createRequire(import.meta.url);
  return Array.from({ length: 3 }, () => {
    delete require.cache[require.resolve('fft.js')];
    return require('fft.js');
  });
}
