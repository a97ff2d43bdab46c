// What a user gets: each test installs into an empty folder outside the checkout.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { build, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findBun } from '../scripts/devices/launchers.js';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { ROOT } from '../scripts/shell.js';
import { writeTarballs } from '../scripts/tarballs.js';
import { expectTraceToSources, modulesLoadedBy } from './loading.js';
import { launchChromium } from './page.js';
import { visit } from './serve.js';

const SPECTRUM = '10,0,-2,2,-2,0';
const HEAVY = ['webgpu', 'gpu.js', 'gl', 'koffi', '@tensorflow'];
const SLOW = { timeout: 900_000 };
const scratch = mkdtempSync(join(tmpdir(), 'omnifft-packages-'));
// `npm test` hands its own settings down, and a user's npm would not have them.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(ignore|local|omit)|package)/i.test(name)),
);
const installed = (path) => join(ROOT, 'node_modules', path);
let tarballs = {};

const run = async (cwd, command, ...words) => (await promisify(execFile)(command, words, { cwd, env })).stdout.trim();

async function project(name, ...specifiers) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specifiers);
  return folder;
}

function runScript(folder, source, { file = 'main.js', runtime = [process.execPath] } = {}) {
  writeFileSync(join(folder, file), source);
  return run(folder, ...runtime, file);
}

const ON_THREE_BACKENDS = `
  import { rfft } from 'omnifft';
  import { rfft as rfftSync } from 'omnifft/sync';
  const results = [rfftSync([1, 2, 3, 4], { backend: 'js' })];
  for (const backend of ['auto', 'threads']) results.push(await rfft([1, 2, 3, 4], { backend }));
  console.log([...new Set(results.map(({ data }) => String(data)))].join(' '));`;

function expectLight(folder) {
  const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  const entries = Object.entries(packages);
  expect(entries.length).toBeGreaterThan(9);
  expect(entries.filter(([path]) => HEAVY.some((name) => `${path}/`.includes(`node_modules/${name}/`)))).toEqual([]);
  expect(entries.filter(([, { hasInstallScript }]) => hasInstallScript)).toEqual([]);
}

beforeAll(() => {
  tarballs = writeTarballs(join(scratch, 'tarballs'));
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('each package has a tarball with a README, a licence and types, in which publint finds nothing', async () => {
  const names = 'core simd out-of-core js wasm threads native webgpu webgl tfjs conformance mpi cli'.split(' ');
  expect(Object.keys(tarballs).sort()).toEqual([...names.map((name) => `@omnifft/${name}`), 'omnifft'].sort());
  for (const [name, path] of Object.entries(tarballs)) {
    const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(path)).buffer }, strict: true });
    expect([name, messages]).toEqual([name, []]);
    const files = (await run(dirname(path), 'tar', 'tzf', basename(path))).split('\n');
    expect(files).toEqual(expect.arrayContaining(['package/README.md', 'package/LICENSE']));
    expect(
      files.some((file) => /^package\/dist\/.*\.d\.ts$/.test(file)),
      name,
    ).toBe(true);
  }
});

describe("the meta-package's tarball alone", () => {
  let folder = '';
  beforeAll(async () => {
    folder = await project('meta', tarballs.omnifft);
  });

  test('brings no heavy peer and no install script', () => expectLight(folder));

  test.each([
    ['Node', [process.execPath]],
    ['Bun', [findBun(), 'run']],
    ['Deno', [process.execPath, installed('deno/bin.cjs'), 'run', '-A', '--no-lock']],
  ])('runs in %s', async (_, runtime) =>
    expect(await runScript(folder, ON_THREE_BACKENDS, { runtime })).toBe(SPECTRUM),
  );

  test('loads a few files, whose source maps lead to sources that it has', async () => {
    expect(await modulesLoadedBy('omnifft/sync', folder)).toHaveLength(6);
    await expectTraceToSources(folder);
  });

  test('names the peer that a backend lacks', async () => {
    const source = `import { listBackends } from 'omnifft';
      console.log(JSON.stringify(Object.fromEntries((await listBackends()).map(({ name, reason }) => [name, reason]))));`;
    expect(JSON.parse(await runScript(folder, source))).toEqual({
      native: expect.stringContaining('koffi'),
      webgpu: expect.stringContaining('webgpu@'),
      webgl: expect.stringContaining('gpu.js'),
      tfjs: expect.stringContaining('@tensorflow/'),
    });
  });

  test.skipIf(!IN_CI && !process.features.require_module)('can be required', async () => {
    const source = `const sync = require('omnifft/sync').rfft([1, 2, 3, 4]);
      require('omnifft').irfft(sync).then(({ data }) => console.log(sync.data + ' ' + data));`;
    expect(await runScript(folder, source, { file: 'main.cjs' })).toBe(`${SPECTRUM} 1,2,3,4`);
  });

  test('has types that need no others', async () => {
    const source = `import { convolve, plan, type NDArray } from 'omnifft';
      import { planSync } from 'omnifft/sync';
      export const result: NDArray = await convolve([1], [2], { mode: 'same' });
      export const bins: Float64Array = planSync({ kind: 'dct', shape: [4], precision: 'f64' }).runSync(new Float64Array(4));
      // @ts-expect-error: a plan takes its own precision
      await (await plan({ kind: 'fft', shape: [4] })).run(new Float64Array(8));`;
    const flags = '--noEmit --strict --module nodenext --target es2022 --lib es2023'.split(' ');
    const runtime = [process.execPath, installed('typescript/bin/tsc'), ...flags];
    expect(await runScript(folder, source, { file: 'typed.ts', runtime }).catch(({ stdout }) => stdout)).toBe('');
  });

  test.skipIf(!IN_CI && !findChromium())('runs in Chromium from a Vite production build', async () => {
    writeFileSync(join(folder, 'index.html'), '<script type="module" src="/page.js"></script>');
    const source = `import { rfft } from 'omnifft';
      const transform = async (backend) => [...(await rfft(Float32Array.of(1, 2, 3, 4), { backend })).data].join();
      globalThis.outcome = Promise.all(['auto', 'js', 'threads', 'webgpu'].map(transform));`;
    writeFileSync(join(folder, 'page.js'), source);
    const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
    const config = {
      root: folder,
      configFile: false,
      logLevel: 'error',
      preview: { host: '127.0.0.1', port: 0, headers },
    };
    await build(config);
    const server = await preview(config);
    try {
      const results = await visit(await launchChromium(['--enable-unsafe-webgpu']), server.resolvedUrls.local[0]);
      expect(results).toEqual(new Array(4).fill(SPECTRUM));
    } finally {
      await server.close();
    }
  });
});

test('core runs with one backend', async () => {
  const folder = await project('core', ...['core', 'simd', 'wasm'].map((name) => tarballs[`@omnifft/${name}`]));
  const source = `import { createPlanSync } from '@omnifft/core';
    import { wasm } from '@omnifft/wasm';
    console.log(createPlanSync(wasm, { kind: 'rfft', shape: [4] }).runSync(Float32Array.of(1, 2, 3, 4)).join());`;
  expect(await runScript(folder, source)).toBe(SPECTRUM);
  expect(existsSync(join(folder, 'node_modules/omnifft'))).toBe(false);
});

test('the other packages install beside the meta-package, and the two copies of core share their errors', async () => {
  const names = ['omnifft', '@omnifft/core', '@omnifft/js', '@omnifft/conformance', '@omnifft/mpi', '@omnifft/cli'];
  const folder = await project('all', ...names.map((name) => tarballs[name]));
  const source = `import { runConformance } from '@omnifft/conformance';
    import { js } from '@omnifft/js';
    import { estimate } from '@omnifft/mpi';
    import { FFTError, rfft } from 'omnifft';
    const caught = await (async () => estimate({}))().catch((error) => error);
    const { passed } = await runConformance(js, { filter: ({ group }) => group === 'refusals' });
    console.log(caught instanceof FFTError, passed, (await rfft([1, 2, 3, 4], { backend: js })).data.join());`;
  expect(await runScript(folder, source)).toBe(`true true ${SPECTRUM}`);
  expect(await run(folder, join(folder, 'node_modules/.bin/omnifft'), 'devices')).toContain('WebAssembly');
});

test('the repository installs from git as the meta-package', SLOW, async () => {
  const [root, meta] = ['.', 'packages/omnifft'].map((path) =>
    JSON.parse(readFileSync(join(ROOT, path, 'package.json'))),
  );
  expect([root.version, root.dependencies]).toEqual([meta.version, meta.dependencies]);
  expect(JSON.stringify(root.exports).replaceAll('packages/omnifft/', '')).toBe(JSON.stringify(meta.exports));

  // A commit of the files as they are now.
  const repository = join(scratch, 'repository');
  cpSync(ROOT, repository, {
    recursive: true,
    filter: (path) => !/^(node_modules|dist|\.git|\.turbo)$/.test(basename(path)),
  });
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const words of [['init'], ['add', '.'], [...identity, 'commit', '-qm', 'Test']])
    await run(repository, 'git', ...words);

  const folder = await project('git', `git+${pathToFileURL(repository)}`);
  expect(await runScript(folder, ON_THREE_BACKENDS)).toBe(SPECTRUM);
  expect(await modulesLoadedBy('omnifft/sync', folder)).toHaveLength(6);
  await expectTraceToSources(folder);
  expectLight(folder);
});
