// Node gets each package as a few bundled files, and bundlers get its single modules.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/shell.js';
import { expectTraceToSources, modulesLoadedBy, outputOf } from './loading.js';

const BACKENDS = readdirSync(join(ROOT, 'backends')).map((name) => `backends/${name}`);
const BUNDLED = [...['core', 'simd', 'out-of-core', 'omnifft'].map((name) => `packages/${name}`), ...BACKENDS];
const AS_A_BUNDLER = ['--conditions=module'];

const shortName = (url) => url.replace(/.*\/([^/]+)\/dist\/bundle\//, '$1/');
const ALWAYS_LOADED = [...['core', 'simd', 'wasm', 'js'].map((name) => `${name}/bundle.js`), 'omnifft/chunk-shared.js'];

test('omnifft/sync loads six files', async () => {
  const loaded = (await modulesLoadedBy('omnifft/sync', ROOT)).map(shortName);
  expect(loaded.sort()).toEqual([...ALWAYS_LOADED, 'omnifft/sync.js'].sort());
});

test('omnifft loads thirteen, of which five only declare a backend', async () => {
  const declarations = ['threads', 'native', 'webgpu', 'webgl', 'tfjs'].map((name) => `${name}/bundle.js`);
  const own = ['omnifft/index.js', 'omnifft/chunk-async-request.js', 'wasm/internal.js'];
  const urls = await modulesLoadedBy('omnifft', ROOT);
  expect(urls.map(shortName).sort()).toEqual([...ALWAYS_LOADED, ...declarations, ...own].sort());
  for (const url of urls.filter((each) => declarations.includes(shortName(each)))) {
    expect(readFileSync(new URL(url)).length, url).toBeLessThan(3000);
  }
});

test('both forms of every entry export the same names', async () => {
  const entries = BUNDLED.flatMap((folder) => {
    const { name, exports } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
    return Object.keys(exports).flatMap((subpath) => (subpath === './bundle' ? [] : posix.join(name, subpath)));
  });
  const source = `for (const entry of ${JSON.stringify(entries)}) console.log(entry, ...Object.keys(await import(entry)));`;
  expect(await outputOf(source, ROOT)).toBe(await outputOf(source, ROOT, AS_A_BUNDLER));
});

test.each(BUNDLED)('no module of %s is in two of its bundled files', (folder) => {
  const bundles = join(ROOT, folder, 'dist/bundle');
  const sources = readdirSync(bundles)
    .filter((file) => file.endsWith('.map'))
    .flatMap((file) => JSON.parse(readFileSync(join(bundles, file), 'utf8')).sources);
  expect(sources.length).toBeGreaterThan(0);
  expect(sources).toEqual([...new Set(sources)]);
  expect(sources.filter((path) => !/^\.\.\/(\.\.\/src\/|\w)/.test(path))).toEqual([]);
});

test('packages and entries share their state', async () => {
  const source = `import assert from 'node:assert';
    import * as core from '@omnifft/core';
    import { wasm } from '@omnifft/wasm';
    import * as omnifft from 'omnifft';
    import * as sync from 'omnifft/sync';
    const spec = { kind: 'rfft', shape: [4] };

    const { open } = wasm;
    let openings = 0;
    wasm.open = () => (openings++, open());
    sync.rfft([1, 2], { backend: 'wasm' });
    assert(openings > 0);

    const empty = JSON.stringify(core.exportWisdom());
    sync.planSync(spec, { backend: 'wasm', effort: 'measure', timeLimit: 0 });
    const wisdom = core.exportWisdom();
    assert.notEqual(JSON.stringify(wisdom), empty);
    omnifft.forgetWisdom();
    assert.equal(JSON.stringify(core.exportWisdom()), empty);
    core.importWisdom(wisdom);
    assert.deepEqual(omnifft.exportWisdom(), wisdom);

    omnifft.registerBackend({ ...wasm, name: 'mine' });
    assert.equal(sync.planSync(spec, { backend: 'mine' }).backend, 'mine');

    const { input } = (await core.createPlan(wasm, spec)).buffers();
    input.view.set([1, 2, 3, 4]);
    const plan = await omnifft.plan(spec, { backend: 'wasm' });
    const { output } = plan.buffers();
    await plan.run(input, output);
    console.log(output.view.join());`;
  expect(await outputOf(source, ROOT)).toBe('10,0,-2,2,-2,0');
});

test.each([
  ['bundles', []],
  ['single modules', AS_A_BUNDLER],
])('a stack trace through the %s leads to the TypeScript', (_, flags) => expectTraceToSources(ROOT, flags));

test.each(['native', 'webgpu', 'webgl', 'tfjs'])("%s's bundle still tells bundlers to leave its peer out", (name) => {
  const code = readFileSync(join(ROOT, 'backends', name, 'dist/bundle/chunk-device.js'), 'utf8');
  expect(code).toContain('webpackIgnore: true');
  expect(code).toContain('@vite-ignore');
});

test.each([
  ['a browser', { platform: 'browser' }, false],
  ['Node', { platform: 'node' }, false],
  ['Node without the condition `module`', { platform: 'node', conditions: [] }, true],
])('esbuild takes one form of all the packages for %s', async (_, options, isBundled) => {
  const stdin = { contents: "export * from 'omnifft'", resolveDir: ROOT };
  const { metafile } = await build({ stdin, bundle: true, format: 'esm', write: false, metafile: true, ...options });
  const files = Object.keys(metafile.inputs).filter((file) => file.includes('/dist/'));
  expect([...new Set(files.map((file) => file.includes('/dist/bundle/')))]).toEqual([isBundled]);
});
