import { describe, expect, test } from 'vitest';
import { PlanCache } from '../src/calls/cache.js';
import * as omnifft from '../src/index.js';
import * as sync from '../src/sync.js';
import { expectClose, noise, plainTransform, watchedBackend } from './support.js';

const spectrumOf = (data) => plainTransform('rfft', sync.real(data));

describe.each([
  ['omnifft', omnifft],
  ['omnifft/sync', sync],
])('%s', (_, entry) => {
  test('keeps the 64 most recently used plans and disposes of the rest', async () => {
    const backend = watchedBackend('watched');
    const run = (rows) => entry.rfft(sync.real(noise(2 * rows), [rows, 2]), { backend });
    for (let rows = 1; rows <= 80; rows++) {
      await run(rows);
      await run(1);
    }
    expect(backend).toMatchObject({ compiled: 80, disposed: 16 });
    await run(18);
    expect(backend.compiled).toBe(80);
    await run(17);
    expect(backend).toMatchObject({ compiled: 81, disposed: 17 });
  });

  test('inputs that are fitted to one length share a plan', async () => {
    const backend = watchedBackend('watched');
    for (const length of [9, 8, 3]) {
      const x = sync.real(noise(length));
      expectClose(await entry.rfft(x, { n: 8, backend }), plainTransform('rfft', x, [8]));
    }
    expect(backend.compiled).toBe(1);
  });
});

test('the cache holds 256 MiB, and a larger plan displaces nothing', () => {
  const cache = new PlanCache();
  const disposed = [];
  for (const mebibytes of [100, 101, 300, 102]) {
    cache.add({
      prepared: { bytes: mebibytes * 2 ** 20 },
      plan: { dispose: () => disposed.push(mebibytes) },
      users: 0,
    });
    cache.trim();
  }
  expect(disposed).toEqual([300, 100]);
});

test.each([true, false])(
  'concurrent calls share a plan and have read their input (synchronous: %s)',
  async (synchronous) => {
    const backend = watchedBackend('watched', { synchronous });
    const x = new Float64Array(16);
    for (let round = 0; round < 2; round++) {
      const seeds = [1, 2, 3, 4, 5];
      const pending = seeds.map((seed) => {
        x.set(noise(16, seed));
        return omnifft.rfft(x, { backend });
      });
      x.fill(0);
      for (const seed of seeds) expectClose(await pending[seed - 1], spectrumOf(noise(16, seed)));
    }
    expect(backend.compiled).toBe(1);
  },
);

test('a plan in use outlives its eviction', async () => {
  const backend = watchedBackend('slow', { synchronous: false });
  let openGate: () => void;
  backend.gate = new Promise((resolve) => {
    openGate = resolve;
  });
  const pending = omnifft.rfft(noise(16), { backend });
  for (let rows = 1; rows <= 70; rows++) await omnifft.fft(sync.real(noise(rows), [rows, 1]), { backend: 'js' });
  expect(backend).toMatchObject({ compiled: 1, disposed: 0 });
  openGate();
  expectClose(await pending, spectrumOf(noise(16)));
  expect(backend.disposed).toBe(1);
});

test.each([
  ['BACKEND_UNAVAILABLE', 'openError', 1],
  ['DEVICE_LOST', 'runError', 2],
])('after %s the next call plans afresh', async (code, fault, compiled) => {
  const backend = watchedBackend('flaky', { synchronous: false });
  backend[fault] = new omnifft.FFTError(code, 'unplugged');
  await expect(omnifft.rfft(noise(8), { backend })).rejects.toMatchObject({ code });
  backend[fault] = undefined;
  expectClose(await omnifft.rfft(noise(8), { backend }), spectrumOf(noise(8)));
  expect(backend).toMatchObject({ compiled, disposed: compiled - 1 });
});

test.each([
  ['omnifft', omnifft],
  ['omnifft/sync', sync],
])("%s plans afresh once a synchronous backend's device is lost", async (_, entry) => {
  const backend = watchedBackend('flaky');
  const call = async () => entry.rfft(noise(8), { backend });
  await call();
  backend.runError = new omnifft.FFTError('DEVICE_LOST', 'unplugged');
  await expect(call()).rejects.toMatchObject({ code: 'DEVICE_LOST' });
  backend.runError = undefined;
  expectClose(await call(), spectrumOf(noise(8)));
  expect(backend).toMatchObject({ compiled: 2, disposed: 1 });
});

test('the entries in a list of backends are known by what they say', async () => {
  const [first, second] = [watchedBackend('first'), watchedBackend('second')];
  const call = (entry) => omnifft.rfft(noise(16), { backend: [entry] });
  const entry = { backend: first };
  await call(entry);
  const { compiled } = first;
  await call({ backend: first });
  expect([first.compiled, second.compiled]).toEqual([compiled, 0]);
  entry.backend = second;
  expectClose(await call(entry), spectrumOf(noise(16)));
  expect(second.compiled).toBeGreaterThan(0);
});
