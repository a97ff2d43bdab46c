import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createPlan, createPlanSync } from '@omnifft/core';
import { buildSync } from 'esbuild';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { integer, real } from '../src/c/literals.js';
import { createDevice } from '../src/device.js';
import { native } from '../src/index.js';
import { AVX_512, instructionSetOf } from '../src/instruction-set.js';
import { byWasm, NO_COMPILER, nativeWith, newFolder, noise, relativeError } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const unavailable = (message) => ({ code: 'BACKEND_UNAVAILABLE', message: expect.stringMatching(message) });

/** What `open()` says in a bundle that is run in an empty folder. */
function refusalWhenBundled(platform) {
  const contents = `import { native } from '@omnifft/native';
    native.open().catch(({ code, message }) => console.log(JSON.stringify({ code, message })));`;
  const outfile = join(newFolder(), 'bundle.mjs');
  const resolveDir = fileURLToPath(new URL('..', import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, bundle: true, format: 'esm', platform, outfile });
  return JSON.parse(execFileSync(process.execPath, [outfile], { encoding: 'utf8' }));
}

test('a browser bundle builds, and is told that it needs Node', () => {
  expect(refusalWhenBundled('browser')).toEqual(unavailable(/only in Node/));
});

test('only numbers are printed into C', () => {
  for (const print of [integer, real]) {
    for (const value of ['1', '0; abort()', Number.NaN, Infinity]) expect(() => print(value)).toThrow(RangeError);
  }
});

test.each([
  [['__SSE2__'], 'SSE2', 16],
  [['__SSE2__', '__AVX__'], 'AVX', 32],
  [['__AVX__', '__AVX2__', '__FMA__'], 'AVX2 with FMA', 32],
  [['__AVX2__', '__FMA__', '__AVX512VL__'], 'AVX-512 with FMA', 64],
  [['__aarch64__'], 'NEON with FMA', 16],
])('the macros %j mean %s', (macros, name, vectorBytes) => {
  expect(instructionSetOf(new Map(macros.map((macro) => [macro, '1'])))).toMatchObject({ name, vectorBytes });
});

describe.skipIf(process.platform === 'win32')('says what to install', () => {
  test('with no koffi', () => {
    expect(refusalWhenBundled('node')).toEqual(unavailable(/npm install koffi/));
  });

  test('with no compiler', async () => {
    vi.stubEnv('CC', '');
    vi.stubEnv('PATH', newFolder());
    await expect(createDevice()).rejects.toMatchObject(unavailable(/cc: not found.*install GCC or Clang/));
  });

  test('when CC names one that is missing, even if there is another', async () => {
    vi.stubEnv('CC', join(newFolder(), 'absent'));
    await expect(createDevice()).rejects.toMatchObject(unavailable(/absent: not found/));
  });
});

describe.skipIf(NO_COMPILER)('with a compiler', () => {
  const errorOf = async (backend, spec) => {
    const plan = await createPlan(backend, spec);
    const input = noise(new Float32Array(plan.buffers().input.length));
    return relativeError(plan.runSync(input), byWasm(spec, input));
  };

  test('planning without await works once the backend is open', async () => {
    const spec = { kind: 'rfft', shape: [4] };
    expect(() => createPlanSync(native, spec)).toThrow(/is not open; await its open/);
    await native.open();
    expect([...createPlanSync(native, spec).runSync(Float32Array.of(1, 2, 3, 4))]).toEqual([10, 0, -2, 2, -2, 0]);
  });

  test('planning with await lets the event loop turn', async () => {
    await native.open();
    let hasTurned = false;
    setImmediate(() => (hasTurned = true));
    await createPlan(native, { kind: 'fft', shape: [5] });
    expect(hasTurned).toBe(true);
  });

  test('that fails later, planning fails either way and leaves nothing behind', async () => {
    const [script, home] = [join(newFolder(), 'cc'), newFolder()];
    writeFileSync(script, '#!/bin/sh\nexec cc "$@"\n', { mode: 0o700 });
    vi.stubEnv('CC', script);
    vi.stubEnv('XDG_CACHE_HOME', home);
    const [backend, spec] = [nativeWith({}), { kind: 'fft', shape: [2] }];
    await backend.open();
    writeFileSync(script, '#!/bin/sh\necho broken >&2; exit 1\n');
    await expect(createPlan(backend, spec)).rejects.toMatchObject(unavailable(/\(broken\)/));
    expect(() => createPlanSync(backend, spec)).toThrow(/\(broken\)/);
    expect(readdirSync(join(home, 'omnifft', 'native'))).toEqual([expect.stringMatching(/\.so$/)]);
  });

  test('that cannot link, it is unavailable', async () => {
    const script = join(newFolder(), 'cc');
    const text = '#!/bin/sh\ncase "$*" in *-shared*) echo "no linker" >&2; exit 1;; esac\nexec cc "$@"\n';
    writeFileSync(script, text, { mode: 0o700 });
    vi.stubEnv('CC', script);
    await expect(createDevice()).rejects.toMatchObject(unavailable(/could not build a library \(no linker\)/));
  });

  test('a cache path is never read by a shell', async () => {
    const folder = join(newFolder(), `a b; $(false) 'c`);
    mkdirSync(folder);
    vi.stubEnv('XDG_CACHE_HOME', folder);
    const plan = await createPlan(nativeWith({}), { kind: 'fft', shape: [2] });
    expect(plan.explain()).toContain(`compiled for the cache in ${folder}`);
  });

  test('the shuffles for GCC before version 12 are right', async () => {
    vi.stubEnv('CC', 'cc -U__GNUC__ -D__GNUC__=11');
    const backend = nativeWith({ instructionSet: AVX_512 });
    expect(await errorOf(backend, { kind: 'fft', shape: [64, 4], axes: [1], inputStrides: [5, 1] })).toBeLessThan(1e-6);
  });
});
