import { plan, welch } from 'omnifft';
import { describe, expect, test } from 'vitest';
import { noise } from '../support.js';
import { accountingBackend, expectedOf, inputFor, leastLimit, relativeError } from './support.js';

const MEL = { nFft: 64, hop: 24, nMels: 10, nMfcc: 4 };
const SPECS = [
  { kind: 'spectrogram', shape: [3001], nFft: 48, frameLength: 30, power: 1, complex: true, padMode: 'edge' },
  { kind: 'melSpectrogram', shape: [2, 2000], nFft: 64, hop: 100, nMels: 5, decibels: true, padEnd: true },
  { kind: 'mfcc', shape: [3001], ...MEL, padMode: 'reflect' },
  { kind: 'mfcc', shape: [2, 3001], ...MEL, topDb: 3 },
  { kind: 'welch', shape: [2, 5003], frameLength: 32, detrend: 'linear' },
  { kind: 'welch', shape: [4000], frameLength: 25, hop: 40, nFft: 32, complex: true },
  { kind: 'welch', shape: [1500], frameLength: 32, average: 'median' },
  { kind: 'csd', shape: [1, 3000], otherShape: [3, 3000], frameLength: 30 },
  { kind: 'csd', shape: [900], frameLength: 32, average: 'median' },
].map((spec) => ({ ...spec, precision: 'f64' }));

async function expectSameInChunks(spec, options) {
  const chunked = await plan(spec, options);
  expect(chunked.explain()).toMatch(/^(out of core|shared among devices)/m);
  expect(relativeError(await chunked.run(inputFor(spec)), expectedOf(spec))).toBeLessThan(1e-14);
  chunked.dispose();
}

describe.each(SPECS)('$kind $shape', (spec) => {
  test('is the same when devices share it', () => expectSameInChunks(spec, { backend: ['wasm', 'js'] }));

  test('is the same under the least limit, and keeps to it', async () => {
    const backend = accountingBackend();
    const memoryLimit = await leastLimit(spec, { backend });
    await expectSameInChunks(spec, { backend, memoryLimit });
    expect(backend.books.peak).toBeLessThanOrEqual(memoryLimit);
  });
});

test.each(['melSpectrogram', 'mfcc', 'welch'])(
  '%s of an hour is planned in a few MiB, with nothing interpreted',
  async (kind) => {
    const own = { mfcc: { topDb: 80 } }[kind];
    const chunked = await plan({ kind, shape: [3600 * 44_100], ...own }, { backend: 'js', memoryLimit: 2 ** 23 });
    expect(chunked.explain()).toMatch(/^out of core/m);
    expect(chunked.explain()).not.toContain('interpreted');
    chunked.dispose();
  },
);

test('a long welch reports progress, and can be aborted', async () => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('enough'));
  await expect(welch(noise(50_000), { memoryLimit: 100_000, signal: controller.signal, onProgress })).rejects.toThrow(
    'enough',
  );
});
