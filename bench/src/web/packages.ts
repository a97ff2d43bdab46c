import type FFT from 'fft.js';

/** A page has no module folders to search, so its bundler defines this. */
declare const PACKAGE_VERSIONS: Readonly<Record<string, string>>;

export function packageVersion(name: string): string {
  return PACKAGE_VERSIONS[name];
}

/**
 * Three separate instances of fft.js, one for each array type. A bundler treats paths with different queries as
 * different modules.
 */
export async function copiesOfFftJs(): Promise<(typeof FFT)[]> {
  const copies = [import('fft.js/lib/fft.js?1'), import('fft.js/lib/fft.js?2'), import('fft.js/lib/fft.js?3')];
  return (await Promise.all(copies)).map((copy) => copy.default);
}
