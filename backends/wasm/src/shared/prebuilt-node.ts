import type { PrebuiltKernels } from './prebuilt-none.js';

interface Files {
  readFileSync(path: URL, encoding: 'latin1'): string;
  openSync(path: URL, flags: 'r'): number;
  readSync(descriptor: number, into: Uint8Array, offset: number, length: number, position: number): number;
  closeSync(descriptor: number): void;
}

interface Host {
  readonly process?: { getBuiltinModule?(name: 'fs'): Files };
}

/**
 * Reads the kernels that prebuild-kernels.js has written. A library is a file of modules, one after another, and an index with
 * the line "key, tab, start, space, length" for each. If either cannot be read, its kernels are generated as in a browser.
 */
export function prebuiltKernels(library: string): PrebuiltKernels {
  let index: string | undefined;
  return (key) => {
    try {
      // An import of `node:fs` would take longer than all the rest of a first call.
      const files = (globalThis as Host).process?.getBuiltinModule?.('fs') as Files;
      // This file is in dist/shared or, once bundled, in dist/bundle.
      const path = `../prebuilt/${library}`;
      index ??= files.readFileSync(new URL(`${path}.txt`, import.meta.url), 'latin1');
      const at = index.indexOf(`\n${key}\t`);
      if (at < 0) return undefined;
      const [start, length] = index
        .slice(at + key.length + 2, index.indexOf('\n', at + 1))
        .split(' ')
        .map(Number);
      const bytes = new Uint8Array(length);
      const descriptor = files.openSync(new URL(`${path}.bin`, import.meta.url), 'r');
      try {
        return files.readSync(descriptor, bytes, 0, length, start) === length ? bytes : undefined;
      } finally {
        files.closeSync(descriptor);
      }
    } catch {
      return undefined;
    }
  };
}
