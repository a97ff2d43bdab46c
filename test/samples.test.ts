// Each `js` block of the docs is a whole program. It must run, and give what `// data: […]` or `console.assert` says.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { OPEN_MPI } from '../scripts/devices/mpi.devices.js';
import { hasCompiler } from '../scripts/devices/native.devices.js';
import { IN_CI } from '../scripts/devices/probes.js';
import { hasHeadlessGl } from '../scripts/devices/webgl.devices.js';
import { findLavapipe, hasLlvmpipe } from '../scripts/devices/webgpu.devices.js';
import { ROOT } from '../scripts/shell.js';
import { withDisplay } from './display.js';

const within = (folder, name) => readdirSync(join(ROOT, folder)).map((entry) => join(folder, entry, name));
const PAGES = [
  'README.md',
  'conformance/README.md',
  ...within('docs', '').filter((path) => path.endsWith('.md')),
  ...['packages', 'backends'].flatMap((folder) => within(folder, 'README.md')),
];

const node = [process.execPath];
/** The first whose pattern is in a sample runs it. */
const RUNNERS = [
  {
    pattern: /@omnifft\/mpi/,
    isPresent: () => OPEN_MPI.isPresent() && hasCompiler(),
    command: [...OPEN_MPI.launcher, '-np', '2', ...node],
  },
  {
    pattern: /navigator\.gpu/,
    isPresent: findLavapipe,
    command: [...node, join(ROOT, 'node_modules/deno/bin.cjs'), 'run', '-A', '--no-lock'],
    env: { VK_ICD_FILENAMES: findLavapipe(), DENO_WEBGPU_BACKEND: 'vulkan' },
  },
  { pattern: /webgpu/, isPresent: hasLlvmpipe, command: node },
  { pattern: /webgl/, isPresent: hasHeadlessGl, command: node, needsDisplay: true },
  { pattern: /native/, isPresent: hasCompiler, command: node },
  { pattern: /./, isPresent: () => true, command: node },
];

const samples = PAGES.flatMap((page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```js\n(.*?)^```/gms)].map(([, code], at) => ({
    code,
    name: `${page} ${at + 1}`,
  })),
);

// Inside the checkout, where the packages resolve.
mkdirSync(join(ROOT, '.turbo'), { recursive: true });
const folder = mkdtempSync(join(ROOT, '.turbo', 'samples-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function checked(code) {
  const assertions = code.replace(
    /^const (\w+) = .*; \/\/ (?:\{ )?data: (\[.*?\]).*$/gm,
    (line, name, values) => `${line}\nconsole.assert(String(${name}.data) === String(${values}), ${name});`,
  );
  return `console.assert = (holds, ...what) => { if (!holds) throw new Error('False: ' + JSON.stringify(what)); };\n${assertions}`;
}

async function run(code, file, { command: [command, ...words], env, needsDisplay }) {
  writeFileSync(join(folder, file), checked(code));
  const start = (base) =>
    promisify(execFile)(command, [...words, file], {
      cwd: folder,
      env: { XDG_RUNTIME_DIR: tmpdir(), ...base, ...env },
    });
  await (needsDisplay ? withDisplay(start) : start(process.env));
}

test('there are samples, and one that shows a wrong value fails', async () => {
  expect(samples.length).toBeGreaterThan(40);
  const wrong = "import { fft } from 'omnifft/sync';\nconst y = fft([1, 2]); // data: [3, 0, 1, 0]";
  await expect(run(wrong, 'wrong.mjs', RUNNERS.at(-1))).rejects.toThrow(/False/);
});

for (const [number, { code, name }] of samples.entries()) {
  const runner = RUNNERS.find(({ pattern }) => pattern.test(code));
  test.skipIf(!IN_CI && !runner.isPresent())(name, () =>
    expect(run(code, `${number}.mjs`, runner)).resolves.toBeUndefined(),
  );
}
