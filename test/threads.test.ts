import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { chromium } from 'playwright-core';
import * as vite from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findBun } from '../scripts/devices/launchers.js';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { runInChromium } from './page.js';

const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
const WORKS = { onWorkers: true, right: true };
const APPLICATION = fileURLToPath(new URL('programs/threads-application.js', import.meta.url));
const DENO = fileURLToPath(new URL('../node_modules/deno/bin.cjs', import.meta.url));

async function emptyFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'omnifft-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  return folder;
}

/** The source of an application that logs its outcome, and an empty folder with no packages in reach to build it in. */
async function application() {
  const [root, outDir] = [await emptyFolder(), await emptyFolder()];
  const entry = join(root, 'main.js');
  const source = `import main from ${JSON.stringify(APPLICATION)};
    globalThis.outcome = main().then((outcome) => (console.log(JSON.stringify(outcome)), outcome));`;
  await writeFile(entry, source);
  await writeFile(join(root, 'index.html'), '<script type="module" src="./main.js"></script>');
  return { root, entry, outDir };
}

async function runScript(folder, file, [program, ...flags] = [process.execPath]) {
  const { stdout } = await promisify(execFile)(program, [...flags, file], { cwd: folder, timeout: 60_000 });
  return JSON.parse(stdout);
}

async function openInChromium(folder) {
  const server = createServer(async ({ url }, response) => {
    const body = await readFile(join(folder, url)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html',
      ...ISOLATED,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-sync'];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
  return page.evaluate(() => globalThis.outcome);
}

describe('threads in a Node application', () => {
  test.each([
    ['main.mjs', { format: 'esm', minify: true }],
    ['main.cjs', { format: 'cjs', keepNames: true, target: 'es2020' }],
  ])('bundled by esbuild as %s', async (file, options) => {
    const { entry, outDir } = await application();
    await esbuild.build({
      entryPoints: [entry],
      outfile: join(outDir, file),
      bundle: true,
      platform: 'node',
      ...options,
    });
    expect(await runScript(outDir, file)).toEqual(WORKS);
  });

  test('bundled by Vite', async () => {
    const { root, entry, outDir } = await application();
    await vite.build({ root, logLevel: 'error', ssr: { noExternal: true }, build: { ssr: entry, outDir } });
    expect(await runScript(outDir, 'main.mjs')).toEqual(WORKS);
  });
});

test.each([
  // Deno is given no permission.
  ['Deno', [process.execPath, DENO, 'run', '--no-lock']],
  ['Bun', [findBun(), 'run']],
])('threads runs on workers in %s', async (_, runtime) => {
  expect(await runScript(dirname(APPLICATION), 'threads-script.js', runtime)).toEqual(WORKS);
});

describe.skipIf(!IN_CI && !findChromium())('threads in Chromium', () => {
  test('bundled by Vite', async () => {
    const { root, outDir } = await application();
    await vite.build({ root, logLevel: 'error', build: { outDir } });
    expect(await openInChromium(outDir)).toEqual(WORKS);
  });

  // The rest are bundled by esbuild into one script, and the server has no other.
  test('conforms in every thirteenth case', { timeout: 600_000 }, async () => {
    const { passed, failures } = await runInChromium('threads-conformance.js', {
      headers: ISOLATED,
      argument: { every: 13 },
    });
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(400);
  });

  test('outlives terminated workers, an abort and many memories', async () => {
    expect(await runInChromium('threads-failures.js', { headers: ISOLATED })).toEqual({
      first: 'right',
      terminated: expect.stringMatching(/^(right|DEVICE_LOST)$/),
      afterTermination: 'right',
      aborted: 'enough',
      afterAbort: 'right',
      cycles: 150,
    });
  });

  test.each([
    ['that is not isolated', {}, /Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/],
    ['that forbids its workers', { ...ISOLATED, 'content-security-policy': "worker-src 'self'" }, /worker-src blob:/],
  ])('tells a page %s what it needs', async (_, headers, remedy) => {
    expect(await runInChromium('threads-application.js', { headers })).toEqual({
      code: 'BACKEND_UNAVAILABLE',
      message: expect.stringMatching(remedy),
    });
  });
});
