import { FFTError } from '@omnifft/core';
import { convolve, dctn, fftn, plan, planSync, poisson, real, registerBackend, rfft } from 'omnifft';
import * as sync from 'omnifft/sync';
import { describe, expect, test, vi } from 'vitest';
import { noise } from '../support.js';
import {
  accountingBackend,
  boundOf,
  checkedRun,
  expectedOf,
  inputFor,
  leastLimit,
  relativeError,
  smallBackend,
} from './support.js';

const VOLUME = { kind: 'fft', shape: [24, 20, 32] };
const SPECS = [
  VOLUME,
  { kind: 'irfft', shape: [6000], precision: 'f64' },
  { kind: 'dct', shape: [100, 90] },
  { kind: 'poisson', shape: [12, 10, 96] },
  { kind: 'convolve', shape: [10, 9, 80], kernelShape: [3, 2, 5] },
];

describe('device memory', () => {
  test.each(SPECS)('never passes the limit, in planning or in a run of $kind', async (spec) => {
    for (const memoryLimit of [20_000, 70_000]) {
      const backend = accountingBackend();
      const explanation = await checkedRun(spec, { backend, memoryLimit });
      expect(backend.books.peak).toBeLessThanOrEqual(memoryLimit);
      expect(explanation).toContain(`(a ledger): ${backend.books.peak} bytes`);
      expect(backend.books.held).toBe(0);
    }
  });

  test.each([
    ...SPECS.map((spec) => [spec, accountingBackend()]),
    [{ kind: 'fft', shape: [1009] }, 'wasm'],
    [{ kind: 'fft', shape: [8, 1009], axes: [1] }, 'js'],
    [{ kind: 'rfft', shape: [2 * 1009] }, 'wasm'],
    [{ kind: 'dct', shape: [3, 4096] }, 'wasm'],
    [{ kind: 'fft', shape: [4] }, 'js'],
    [VOLUME, ['js', 'wasm']],
  ])('the least limit of %j works, and one byte less does not', async (spec, backend) => {
    const least = await leastLimit(spec, { backend });
    await checkedRun(spec, { backend, memoryLimit: least });
    await expect(plan(spec, { backend, memoryLimit: least - 1 })).rejects.toThrow(`would do is ${least} bytes`);
  });

  test('a prime length past the size of an array has no limit that would do', async () => {
    await expect(plan({ kind: 'fft', shape: [1009] }, { backend: smallBackend(4096) })).rejects.toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringMatching(/cannot be cut.*limit of the small backend is 4096/),
    });
  });

  test('a backend whose refusals give no figure is kept within the limit by trial', async () => {
    const ledger = accountingBackend();
    const compile = (...args) => {
      try {
        return ledger.open().compile(...args);
      } catch {
        throw new FFTError('TOO_LARGE', 'full');
      }
    };
    await checkedRun(VOLUME, {
      backend: { ...ledger, open: () => ({ ...ledger.open(), compile }) },
      memoryLimit: 70_000,
    });
    expect(ledger.books.peak).toBeLessThanOrEqual(70_000);
  });
});

test('transfers overlap compute on an asynchronous device', async () => {
  const backend = accountingBackend({ computeTurns: 3 });
  expect(await checkedRun(VOLUME, { backend, memoryLimit: 120_000 })).toMatch(/a ring of 3/);
  // Of the two transfers of each run, only those at the ends of a pass find the device idle.
  expect(backend.books.overlaps).toBeGreaterThan(1.5 * backend.books.runs);
});

describe('a plan in chunks', () => {
  const options = { backend: 'wasm', memoryLimit: 100_000 };

  test("stays on the backend that 'auto' prefers, with either effort", async () => {
    for (const effort of ['estimate', 'measure']) {
      const explanation = await checkedRun(VOLUME, { memoryLimit: 100_000, effort, timeLimit: 0 });
      expect(explanation).toMatch(/^backend: (?!js).*^out of core/ms);
    }
  });

  test('reports progress to its end', async () => {
    const [ofPlan, ofRun] = [[], []];
    const chunked = await plan(VOLUME, { ...options, onProgress: (progress) => ofPlan.push(progress) });
    await chunked.run(inputFor(VOLUME));
    await chunked.run(inputFor(VOLUME), undefined, { onProgress: (progress) => ofRun.push(progress) });
    const { total } = ofPlan[0];
    expect(total).toBeGreaterThan(4);
    expect(ofPlan).toMatchObject(Array.from({ length: total }, (_, at) => ({ task: 'run', done: at + 1, total })));
    expect(ofRun).toEqual(ofPlan);
  });

  test.each(['wasm', accountingBackend()])('stops when aborted, and can run again', async (backend) => {
    const chunked = await plan(VOLUME, { ...options, backend });
    const controller = new AbortController();
    const reports = [];
    const onProgress = (progress) => reports.push(progress) === 2 && controller.abort(new Error('enough'));
    const aborted = chunked.run(inputFor(VOLUME), undefined, { signal: controller.signal, onProgress });
    const next = chunked.run(inputFor(VOLUME));
    await expect(aborted).rejects.toThrow('enough');
    expect(reports.length).toBeLessThan(5);
    expect(relativeError(await next, expectedOf(VOLUME))).toBeLessThan(boundOf(VOLUME));
  });

  test('finishes the runs that it has when it is disposed, and then frees the device', async () => {
    const backend = accountingBackend();
    const chunked = await plan(VOLUME, { ...options, backend });
    const runs = [chunked.run(inputFor(VOLUME)), chunked.run(inputFor(VOLUME))];
    chunked.dispose();
    await expect(chunked.run(inputFor(VOLUME))).rejects.toMatchObject({ code: 'DISPOSED' });
    for (const run of runs) expect(relativeError(await run, expectedOf(VOLUME))).toBeLessThan(boundOf(VOLUME));
    await expect.poll(() => backend.books.held).toBe(0);
  });

  test("fails with what onProgress throws, which 'auto' does not blame on a backend", async () => {
    const onFallback = vi.fn();
    const onProgress = () => {
      throw new Error('mine');
    };
    const chunked = await plan(VOLUME, { memoryLimit: 100_000, onProgress, onFallback });
    await expect(chunked.run(inputFor(VOLUME))).rejects.toThrow(/^mine$/);
    expect(onFallback).not.toHaveBeenCalled();
  });

  test("under 'auto', moves on from a device that is lost halfway through a run in place", async () => {
    const backend = {
      ...accountingBackend({ name: 'swift' }),
      costs: () => ({ flops: 1e15, compile: 0, dispatch: 0 }),
    };
    registerBackend(backend);
    const chunked = await plan(VOLUME, { memoryLimit: 100_000 });
    expect(chunked.backend).toBe('swift');
    backend.books.failAt = 10;
    const array = inputFor(VOLUME);
    await chunked.run(array, array);
    backend.capabilities.precisions = [];
    expect(chunked.backend).not.toBe('swift');
    expect(relativeError(array, expectedOf(VOLUME))).toBeLessThan(boundOf(VOLUME));
  });

  test('fails with its device', async () => {
    const backend = accountingBackend();
    backend.books.failAt = 5;
    await expect(checkedRun(VOLUME, { ...options, backend })).rejects.toMatchObject({ code: 'DEVICE_LOST' });
    expect(backend.books.runs).toBeLessThan(8);
  });

  test('has buffers on the host, cannot encode, and is not made by planSync', async () => {
    const chunked = await plan(VOLUME, { ...options, backend: accountingBackend() });
    const { input, output } = chunked.buffers();
    input.view.set(inputFor(VOLUME));
    await chunked.run(input, output);
    expect(relativeError(output.view, expectedOf(VOLUME))).toBeLessThan(boundOf(VOLUME));
    expect(() => chunked.encode({}, input, output)).toThrow(/in chunks cannot encode/);
    expect(() => chunked.runSync(input, output)).toThrow(/asynchronous/);
    expect(() => planSync(VOLUME, options)).toThrow(/memoryLimit is 100000/);
  });
});

describe('the functions', () => {
  const x = real(noise(24 * 20 * 32), VOLUME.shape);
  const kernel = real(noise(27, 2), [3, 3, 3]);

  test.each([
    ['fftn', (api, options) => api.fftn(x, options)],
    ['rfft', (api, options) => api.rfft(x.data, { n: 30_000, ...options })],
    ['dctn', (api, options) => api.dctn(x, options)],
    ['poisson', (api, options) => api.poisson(x, options)],
    ['convolve', (api, options) => api.convolve(x, kernel, options)],
  ])('%s runs in chunks under a limit, and reports to each call', async (_, call) => {
    const expected = call(sync);
    for (let calls = 0; calls < 2; calls++) {
      let last: unknown;
      const onProgress = (progress) => (last = progress);
      const result = await call({ fftn, rfft, dctn, poisson, convolve }, { memoryLimit: 150_000, onProgress });
      expect(last.done).toBe(last.total);
      expect(result.shape).toEqual(expected.shape);
      expect(relativeError(result.data, expected.data)).toBeLessThan(5e-15);
    }
    expect(() => call(sync, { memoryLimit: 150_000 })).toThrow(/memoryLimit/);
  });

  test('an abort ends one call, and not another that shares its plan', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    const aborted = fftn(x, { memoryLimit: 160_000, signal: controller.signal, onProgress });
    const other = fftn(x, { memoryLimit: 160_000 });
    await expect(aborted).rejects.toThrow('enough');
    expect((await other).shape).toEqual(VOLUME.shape);
    await expect(fftn(x, { signal: controller.signal })).rejects.toThrow('enough');
  });

  test.each([{ memoryLimit: 0.5 }, { signal: {} }, { onProgress: 1 }])('%j is refused', async (options) => {
    await fftn([1, 2]);
    await expect(fftn([1, 2], options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});
