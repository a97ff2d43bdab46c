import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageVersion } from '@omnifft/bench/node';
import { type BuildOptions, build } from 'esbuild';

/** A static site: contents by path. */
export type StaticSite = Map<string, Uint8Array | string>;

export const inPackage = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const VERSIONED = ['omnifft', '@echogarden/pffft-wasm', 'fft.js', 'numpy-ts', '@jax-js/jax'];

export async function bundle(entryPoints: string[], options: BuildOptions = {}): Promise<StaticSite> {
  const outdir = inPackage('site');
  const { outputFiles = [] } = await build({
    entryPoints,
    outdir,
    bundle: true,
    // Only whitespace is minified, because gpu.js parses the source text of its own functions.
    minifyWhitespace: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    ...options,
  });
  return new Map(outputFiles.map(({ path, contents }) => [relative(outdir, path), contents]));
}

/**
 * Bundles a page that runs the measurements, with the peers and their WebAssembly. 'visitor' is the interactive page,
 * and 'automated' is the page that `npm run report` opens in a browser.
 */
export async function measuringSite(name: 'visitor' | 'automated'): Promise<StaticSite> {
  const site = await bundle([inPackage(`dist/web/${name}.js`)], {
    splitting: true,
    // These are imported only under Node.
    external: ['module', 'node:*', 'webgpu'],
    define: {
      PACKAGE_VERSIONS: JSON.stringify(Object.fromEntries(VERSIONED.map((each) => [each, packageVersion(each)]))),
    },
  });
  const { resolve } = createRequire(import.meta.url);
  const beside = {
    'pffft.wasm': '@echogarden/pffft-wasm/simd',
    'tfjs-backend-wasm-simd.wasm': '@tensorflow/tfjs-backend-wasm',
  };
  for (const [file, module] of Object.entries(beside))
    site.set(file, readFileSync(join(dirname(resolve(module)), file)));
  return site.set('index.html', readFileSync(inPackage(`page/${name}.html`)));
}

/** The visitor's page, and each folder of `examples` that has a page. Each script there is bundled on its own. */
export async function visitorSite(): Promise<StaticSite> {
  const examples = inPackage('../examples');
  const site = await measuringSite('visitor');
  site.set('style.css', readFileSync(inPackage('page/style.css')));
  for (const name of readdirSync(examples).filter((each) => existsSync(join(examples, each, 'index.html')))) {
    const files = readdirSync(join(examples, name), { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => entry.name);
    const scripts = files.filter((file) => extname(file) === '.js');
    const bundled = await bundle(scripts.map((file) => join(examples, name, file)));
    for (const file of files)
      site.set(`examples/${name}/${file}`, bundled.get(file) ?? readFileSync(join(examples, name, file)));
  }
  return site;
}
