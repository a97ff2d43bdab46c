import type FFT from 'fft.js';

/** A page has no module folders to search, so its bundler defines this. */
declare const PACKAGE_VERSIONS: Readonly<Record<string, string>>;

export function packageVersion(name: string): string {
  return PACKAGE_VERSIONS[name];
}

/** Three instances of the module: a bundler keeps paths with different queries apart. */
export async function copiesOfFftJs(): Promise<(typeof FFT)[]> {
  const copies = [import('fft.js/lib/fft.js?1'), import('fft.js/lib/fft.js?2'), import('fft.js/lib/fft.js?3')];
  return (await Promise.all(copies)).map((copy) => copy.default);
}
