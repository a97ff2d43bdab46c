import { fftn, plan, planSync, real } from 'omnifft';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { noise } from '../support.js';
import { accountingBackend, checkedRun, clock, inputFor, relativeError } from './support.js';

// Shares follow measured speeds.
beforeAll(() => void vi.spyOn(performance, 'now').mockImplementation(() => clock.turns * 1e-6));
afterAll(() => vi.restoreAllMocks());

const pair = (options) => ['first', 'second'].map((name) => accountingBackend({ name, ...options }));

test('a batch is shared by speed', async () => {
  const [quick, slow] = [1, 40].map((computeTurns) =>
    accountingBackend({ name: `turns${computeTurns}`, computeTurns }),
  );
  const shared = await plan({ kind: 'fft', shape: [64, 8], axes: [1] }, { backend: [slow, quick] });
  expect(shared.backend).toBe('turns40+turns1');
  await shared.run(new Float32Array(1024));
  expect(slow.books.runs).toBeGreaterThan(0);
  expect(quick.books.runs).toBeGreaterThan(3 * slow.books.runs);
  expect(shared.explain()).toContain(`on turns1, a ring of 3, ${quick.books.runs} in the latest run`);
});

test('a device that is known to be too slow for the work is left out of it', async () => {
  const [quick, slow] = [1, 400].map((computeTurns) => accountingBackend({ computeTurns }));
  const shared = await plan({ kind: 'fft', shape: [64, 8], axes: [1] }, { backend: [slow, quick] });
  await shared.run(new Float32Array(1024));
  const { runs } = slow.books;
  await shared.run(new Float32Array(1024));
  expect([runs, slow.books.runs]).toEqual([3, 3]);
});

test.each(['fft', 'rfft', 'irfft', 'dct'])('a 3-D %s goes by slabs, with one exchange', async (kind) => {
  const backend = pair();
  const explanation = await checkedRun({ kind, shape: [16, 12, 10] }, { backend });
  expect(explanation).toMatch(/shared among devices: 2 passes/);
  expect(explanation).toMatch(/over axes 1, 2; 16 chunks/);
  for (const { books } of backend) expect(books.runs).toBeGreaterThan(5);
});

describe('a long line', () => {
  test.each([
    ...['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft'].map((kind) => ({ kind, shape: [2 * 300] })),
    { kind: 'fft', shape: [2 * 101], precision: 'f64', realInput: true },
    { kind: 'ifft', shape: [1, 512], layout: 'split' },
  ])('is one run on each device, with no exchange: %j', async (spec) => {
    const backend = pair();
    expect(await checkedRun(spec, { backend })).toMatch(/1 pass .* 2 parts with no exchange/s);
    expect(backend.map(({ books }) => books.runs)).toEqual([1, 1]);
  });

  test.each([
    [{ kind: 'irfft', shape: [315], precision: 'f64' }, {}, /3 parts with no exchange/],
    [{ kind: 'fft', shape: [37 * 41] }, {}, /six-step/],
    [{ kind: 'fft', shape: [4096] }, { memoryLimit: 40_000 }, /six-step/],
    [{ kind: 'fft', shape: [101] }, {}, / 1 chunk /],
  ])('%j with %j', async (spec, options, method) => {
    expect(await checkedRun(spec, { backend: pair(), ...options })).toMatch(method);
  });
});

describe('the hybrid pipeline', () => {
  const GRID = [8, 6, 510];
  test.each([
    [{ kind: 'poisson', shape: GRID }, 8 * 6 * 256 * 2],
    [{ kind: 'poisson', shape: GRID.with(2, 512), boundary: ['periodic', 'dirichlet', 'neumann'] }, 8 * 6 * 512],
    [{ kind: 'convolve', shape: GRID, kernelShape: [3, 3, 3], mode: 'same' }, 8 * 6 * 257 * 2],
  ])('takes each value of %j to the device once', async (spec, scalars) => {
    for (const listed of [false, true]) {
      const device = accountingBackend({ maxArrayBytes: 2 ** 15 });
      const explanation = await checkedRun(spec, { backend: listed ? ['js', device] : device });
      expect(explanation).toMatch(new RegExp(`over axis 2;.*\\n  on ${listed ? 'js' : 'wasm'}:`));
      const [, chunks] = explanation.match(/over axes 0, 1, .* and back; (\d+) chunks/);
      expect(device.books.runs).toBe(Number(chunks));
      expect(device.books.runs).toBeGreaterThan(2);
      // The last chunk is padded.
      expect(device.books.uploaded).toBeGreaterThanOrEqual(scalars);
      expect(device.books.uploaded).toBeLessThan(1.1 * scalars);
      expect(device.books.downloaded).toBe(device.books.uploaded);
    }
  });
});

test('each entry of the list has its own limit', async () => {
  const [first, second] = pair();
  const backend = [{ backend: first, memoryLimit: 50_000 }, second, 'wasm'];
  await checkedRun({ kind: 'fft', shape: [32, 32, 32] }, { backend, memoryLimit: 10 ** 6 });
  expect(first.books.peak).toBeLessThanOrEqual(50_000);
});

test('a function takes a list, and finds its plan again', async () => {
  const x = real(noise(64), [8, 8]);
  const [first, second] = pair();
  const results = [await fftn(x, { backend: [first, second] })];
  const { peak } = first.books;
  results.push(await fftn(x, { backend: [first, second] }));
  expect(first.books.peak).toBe(peak);
  for (const { data } of results) expect(relativeError(data, (await fftn(x)).data)).toBeLessThan(1e-15);
});

test('a device that fails ends the run, and a list is never narrowed in silence', async () => {
  const spec = { kind: 'fft', shape: [16, 16] };
  const backend = pair();
  backend[1].books.failAt = 2;
  await expect((await plan(spec, { backend })).run(inputFor(spec))).rejects.toMatchObject({ code: 'DEVICE_LOST' });
  await expect(plan({ ...spec, precision: 'f64' }, { backend: ['js', 'webgpu'] })).rejects.toThrow(/webgpu.*f64/);
});

test.each([
  [{ backend: [] }, /at least one/],
  [{ backend: ['js', 'auto'] }, /backend\[1\]/],
  [{ backend: ['js', undefined] }, /backend\[1\]/],
  [{ backend: ['js', 'wsam'] }, /wsam/],
  [{ backend: [['js']] }, /cannot nest/],
  [{ backend: [{ backend: 'js', limit: 1 }] }, /unknown key 'limit'/],
  [{ backend: ['js', 'webgpu'], device: {} }, /its own entry/],
])('%j is refused', async (options, message) => {
  await expect(plan({ kind: 'fft', shape: [8] }, options)).rejects.toThrow(message);
});

test('a list is not for planSync, nor for a kind that cannot be cut', async () => {
  const backend = ['js', 'wasm'];
  expect(() => planSync({ kind: 'fft', shape: [8] }, { backend })).toThrow(/needs await/);
  await expect(plan({ kind: 'ntt', shape: [8], modulus: 17 }, { backend })).rejects.toMatchObject({
    code: 'UNSUPPORTED',
  });
});
