import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageVersion } from '@omnifft/bench/node';
import { type BuildOptions, build } from 'esbuild';

/** A static site: contents by path. */
export type Site = Map<string, Uint8Array | string>;

export const inPackage = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const VERSIONED = ['omnifft', '@echogarden/pffft-wasm', 'fft.js', 'numpy-ts', '@jax-js/jax'];
const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
};
/** They give a page shared memory, for `threads`, and a finer clock. */
const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

export async function bundle(entryPoints: string[], options: BuildOptions = {}): Promise<Site> {
  const outdir = inPackage('site');
  const { outputFiles = [] } = await build({
    entryPoints,
    outdir,
    bundle: true,
    // gpu.js reads the source of its own functions.
    minifyWhitespace: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    ...options,
  });
  return new Map(outputFiles.map(({ path, contents }) => [relative(outdir, path), contents]));
}

/** One of the pages that run the measurements, with the peers and their WebAssembly. */
export async function measuringSite(name: 'visitor' | 'driven'): Promise<Site> {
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
export async function visitorSite(examples = inPackage('../examples')): Promise<Site> {
  const site = await measuringSite('visitor');
  site.set('style.css', readFileSync(inPackage('page/style.css')));
  for (const name of readdirSync(examples).filter((each) => existsSync(join(examples, each, 'index.html')))) {
    const files = readdirSync(join(examples, name), { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => entry.name);
    const scripts = files.filter((file) => extname(file) === '.js');
    const bundled = await bundle(
      scripts.map((file) => join(examples, name, file)),
      { nodePaths: [inPackage('../node_modules')] },
    );
    for (const file of files)
      site.set(`examples/${name}/${file}`, bundled.get(file) ?? readFileSync(join(examples, name, file)));
  }
  return site;
}

/** On loopback only, and from memory: no request reaches the disk. Port 0 takes a free one. */
export async function serve(site: Site, port = 0): Promise<{ url: string; close(): void }> {
  const server = createServer(({ url = '/' }, response) => {
    const path = url.replace(/\?.*/, '').replace(/\/$/, '/index.html').slice(1);
    const body = site.get(path);
    if (body !== undefined)
      response
        .writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream', ...ISOLATION })
        .end(body);
    else if (site.has(`${path}/index.html`)) response.writeHead(301, { location: `/${path}/` }).end();
    else response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
