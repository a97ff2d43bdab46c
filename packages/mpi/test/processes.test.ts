import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as mpi from '@omnifft/mpi';
import { afterAll, describe, expect, test } from 'vitest';
import { OPEN_MPI } from '../../../scripts/devices/mpi.devices.js';
import { hasCompiler } from '../../../scripts/devices/native.devices.js';
import { lacks, reportOf } from './launch.js';

const folder = mkdtempSync(join(tmpdir(), 'omnifft-mpi-'));
afterAll(() => rmSync(folder, { recursive: true }));

const emptyCache = () => ({ XDG_CACHE_HOME: mkdtempSync(join(folder, 'cache-')) });
const job = (ranks, spec, options, env) =>
  reportOf(OPEN_MPI, ranks, 'processes', [JSON.stringify({ spec, options })], env);

/** Runs outside any launcher, as a user would. */
function precompile(ranks, spec, options, env) {
  const program = fileURLToPath(new URL('programs/processes.js', import.meta.url));
  const args = [program, JSON.stringify({ spec, options, precompileFor: ranks })];
  return promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } });
}

describe.skipIf(lacks(OPEN_MPI) || lacks({ isPresent: hasCompiler }))('after MPI_Init', () => {
  /** Its slices are large enough for 'auto' to open `native`. */
  const LARGE = { kind: 'fft', shape: [2, 2 ** 19] };

  test.each([
    ['with a compiler', {}],
    ['with no compiler', { CC: 'false' }],
  ])('a default job starts no process, %s', async (_, env) => {
    const reports = await job(2, LARGE, {}, { ...emptyCache(), ...env });
    expect(reports.map(({ started }) => started)).toEqual([[], []]);
  });

  test('a job that names native starts the compiler for a plan that is not in the cache', async () => {
    const [{ started }] = await job(1, { kind: 'fft', shape: [2, 2] }, { backend: 'native' }, emptyCache());
    expect(started.length).toBeGreaterThan(0);
  });

  test('a job that names native starts no process after precompile, though every rank has another box', async () => {
    const [spec, options, env] = [
      { kind: 'fft', shape: [3, 5, 3], order: 'transposed' },
      { grid: [2, 2] },
      emptyCache(),
    ];
    await precompile(4, spec, options, env);
    const reports = await job(4, spec, { ...options, backend: 'native' }, env);
    expect(reports).toEqual(Array(4).fill({ started: [], backends: ['native'] }));
  });
});

test.skipIf(lacks({ isPresent: hasCompiler }))(
  'precompile fails if the cache cannot keep what it compiles',
  async () => {
    const env = emptyCache();
    mkdirSync(join(env.XDG_CACHE_HOME, 'omnifft'));
    writeFileSync(join(env.XDG_CACHE_HOME, 'omnifft', 'native'), 'a file where the folder should be');
    await expect(precompile(1, { kind: 'fft', shape: [2, 2] }, {}, env)).rejects.toThrow(/native cannot use its cache/);
  },
);

test.each([
  [{}, 'INVALID_ARGUMENT', 'ranks'],
  [{ ranks: 2, backend: 'wasm' }, 'INVALID_ARGUMENT', "unknown key 'backend'"],
  [{ ranks: 2, threads: 0 }, 'INVALID_ARGUMENT', 'threads'],
  [{ ranks: 2, effort: 'measure' }, 'UNSUPPORTED', "effort 'measure' cannot be precompiled"],
])('precompile refuses %j', async (options, code, text) => {
  await expect(mpi.precompile({ kind: 'fft', shape: [4, 4] }, options)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(text),
  });
});
