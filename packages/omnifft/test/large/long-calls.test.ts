import * as omnifft from 'omnifft';
import * as sync from 'omnifft/sync';
import { expect, test } from 'vitest';
import { noise } from '../support.js';
import { relativeError } from './support.js';

const signal = Float32Array.from(noise(1_500_000));
const options = { backend: 'wasm' };

test.each([
  ['stft', omnifft.stft, sync.stft, () => signal, {}],
  ['istft', omnifft.istft, sync.istft, () => sync.stft(signal), {}],
  ['channelize', omnifft.channelize, sync.channelize, () => signal, { channels: 64 }],
])(
  'a long %s goes in chunks though it would fit, with progress, and can be aborted',
  async (_, call, callSync, input, own) => {
    const [x, reports] = [input(), []];
    const result = await call(x, { ...own, ...options, onProgress: (report) => reports.push(report) });
    expect(relativeError(result.data, callSync(x, own).data)).toBeLessThan(1e-6);
    expect(reports.length).toBeGreaterThan(10);
    expect(reports.at(-1)).toMatchObject({ task: 'run', done: reports.length, total: reports.length });

    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    await expect(call(x, { ...own, ...options, signal: controller.signal, onProgress })).rejects.toThrow('enough');
  },
);

test('a short stft stays whole, with the bits of the synchronous function', async () => {
  const [x, reports] = [signal.subarray(0, 50_000), []];
  expect(await omnifft.stft(x, { ...options, onProgress: (report) => reports.push(report) })).toEqual(sync.stft(x));
  expect(reports).toEqual([]);
});

test('an stft whose result no array could hold is refused at once', async () => {
  const attempt = omnifft.stft(signal, { hop: 1, precision: 'f64' });
  await expect(attempt).rejects.toMatchObject({ code: 'TOO_LARGE', message: expect.stringContaining(`${2 ** 33}`) });
});
