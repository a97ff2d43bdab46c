import { describe, expect, test } from 'vitest';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { BACKEND_NAMES, isSkipped, runOn } from './backends.js';
import { runInChromium } from './page.js';

const LONG = { timeout: 900_000 };

function expectAll(outcomes, wanted) {
  expect(Object.keys(outcomes).length).toBeGreaterThan(20);
  expect(Object.entries(outcomes).filter(([, outcome]) => outcome !== wanted)).toEqual([]);
}

for (const backend of [...BACKEND_NAMES, 'auto']) {
  describe.skipIf(isSkipped(backend))(backend, () => {
    test('copes with lost, unusual and overlapping arrays, dispose in a run, and a thousand calls', LONG, async () => {
      const { right, refused, threading } = await runOn(backend, 'faults/main.js');
      expectAll(right, 'right');
      expectAll(refused, 'INVALID_ARGUMENT');
      if (backend === 'threads' || backend === 'native') expect(threading).toMatch(/^threads: \d/);
    });

    test('gives TOO_LARGE or the right result, whichever request for memory is refused', LONG, async () => {
      const tally = await runOn(backend, 'faults/memory.js');
      expect(tally.plan).toBeDefined();
      for (const [work, outcomes] of Object.entries(tally)) expect(outcomes, work).toEqual(['TOO_LARGE', 'right']);
    });
  });
}

test.skipIf(!IN_CI && !findChromium())(
  "webgpu copes with the same under Chromium's stricter bindings",
  LONG,
  async () => {
    const { right, refused } = await runInChromium('faults/main.js', {
      argument: { backend: 'webgpu', precisions: ['f32'] },
      flags: ['--enable-unsafe-webgpu'],
      headers: { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' },
    });
    expectAll(right, 'right');
    expectAll(refused, 'INVALID_ARGUMENT');
  },
);

describe('on a host that', () => {
  const UNAVAILABLE = 'BACKEND_UNAVAILABLE';
  const onJs = { autoSync: 'js', auto: 'js', wasm: UNAVAILABLE, wasmSync: UNAVAILABLE, threads: UNAVAILABLE };
  const awaited = { autoSync: 'js', auto: 'wasm', wasm: 'wasm', wasmSync: 'UNSUPPORTED', threads: 'threads' };
  const unshared = { autoSync: 'wasm', auto: 'wasm', wasm: 'wasm', wasmSync: 'wasm', threads: UNAVAILABLE };
  const anywhere = { autoLarge: 'right', function: 'right', syncFunction: 'right', stream: 'right' };

  test.each([
    ['forbids WebAssembly', onJs],
    ['has no WebAssembly', onJs],
    ['has no room for a WebAssembly memory', onJs],
    ['compiles no module synchronously', awaited],
    ['compiles only small modules synchronously', awaited],
    ['instantiates no module synchronously', awaited],
    ['has no SharedArrayBuffer', unshared],
  ])('%s, auto works, and a named backend works or says why not', async (host, expected) => {
    expect(await runOn('auto', 'faults/hosts.js', { host })).toEqual({
      ...expected,
      workers: expected.threads,
      ...anywhere,
    });
  });

  test.skipIf(isSkipped('native'))('has no SharedArrayBuffer, native runs on arrays alone', async () => {
    expect(await runOn('native', 'faults/native-unshared.js')).toEqual({ arrays: 'right', buffers: 'UNSUPPORTED' });
  });

  test.skipIf(isSkipped('native'))('reports 64 cores under a CPU quota of 3, native uses and tunes 3', async () => {
    expect(await runOn('native', 'faults/native-quota.js', { cores: 64, quota: 3 })).toEqual({
      threadCounts: [3],
      threading: 'threads: 3, off the event loop',
      outcome: 'right',
    });
  });
});

test.skipIf(isSkipped('webgpu'))('a GPU lost in mid-run fails a named plan, and auto finishes on the CPU', async () => {
  const LOST = 'DEVICE_LOST';
  expect(await runOn('webgpu', 'faults/lost-gpu.js')).toEqual({
    named: { before: 'webgpu', runs: [LOST, LOST, LOST], later: LOST, after: 'webgpu', fallbacks: [], inputKept: true },
    // What was resident went with the device.
    auto: {
      before: 'webgpu',
      runs: ['right', 'right', LOST],
      later: 'right',
      after: 'wasm',
      fallbacks: [['webgpu', 'wasm', LOST]],
      inputKept: false,
    },
    calls: ['right', LOST, LOST, 'right'],
  });
});
