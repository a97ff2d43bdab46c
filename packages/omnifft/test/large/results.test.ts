import { plan } from 'omnifft';
import { describe, expect, test } from 'vitest';
import { boundOf, checkedRun, expectedOf, inputFor, relativeError, smallBackend } from './support.js';

const FOURIER = ['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft'];
const label = (spec) => JSON.stringify({ ...spec, kernel: spec.kernel?.length });
const cases = (specs) => specs.map((spec) => [label(spec), spec]);
const within = (scalars, { precision }) => ({ backend: smallBackend(scalars * (precision === 'f64' ? 8 : 4)) });

describe('several axes', () => {
  test.each(
    cases([
      ...FOURIER.map((kind, at) => ({ kind, shape: [7, 10, 9 + (at % 2)], precision: at < 3 ? 'f32' : 'f64' })),
      { kind: 'fft', shape: [40, 30], realInput: true, norm: 'ortho' },
      { kind: 'rfft', shape: [12, 5, 14], axes: [2, 0], norm: 'forward' },
      { kind: 'irfft', shape: [13, 5, 14], axes: [2, 0] },
      { kind: 'ifft', shape: [3, 11, 4, 9], axes: [1, 3], layout: 'split' },
      { kind: 'fft', shape: [37, 16], axes: [1] },
      { kind: 'fft', shape: [30, 20], axes: [] },
      {
        kind: 'fft',
        shape: [20, 30],
        inputStrides: [-1, 25],
        inputOffset: 21,
        outputStrides: [70, -2],
        outputOffset: 60,
      },
      { kind: 'rfft', shape: [20, 30], inputStrides: [0, 1] },
      ...[1, 2, 3, 4].flatMap((type) => [
        { kind: type % 2 ? 'dct' : 'idct', type, shape: [9, 8, 7], norm: 'ortho' },
        { kind: type % 2 ? 'idst' : 'dst', type, shape: [9, 8, 7], axes: [0, 2], precision: 'f64' },
      ]),
    ]),
  )('%s', async (_, spec) => {
    expect(await checkedRun(spec, within(256, spec))).toMatch(/^out of core/m);
  });
});

describe('one long axis', () => {
  test.each(
    cases([
      // Each parity of the two factors, which decides where the mirror of a real spectrum falls.
      ...[24 * 32, 24 * 29, 23 * 32, 27 * 29].flatMap((length) =>
        FOURIER.map((kind) => ({ kind, shape: [length], precision: length % 3 ? 'f32' : 'f64' })),
      ),
      { kind: 'ifft', shape: [900], realInput: true },
      { kind: 'fft', shape: [900], layout: 'split', norm: 'ortho' },
      { kind: 'irfft', shape: [900], layout: 'split' },
      { kind: 'fft', shape: [3, 400, 2], axes: [1] },
      { kind: 'fft', shape: [150, 140] },
      { kind: 'rfft', shape: [6, 600] },
      { kind: 'irfft', shape: [300, 6] },
    ]),
  )('%s', async (_, spec) => {
    expect(await checkedRun(spec, within(256, spec))).toMatch(/six-step/);
  });
});

describe("order: 'any' is the order of a whole plan", () => {
  test.each(cases(FOURIER.map((kind) => ({ kind, shape: [6, 480], order: 'any' }))))('%s', async (_, spec) => {
    const backend = smallBackend(2 ** 12);
    const options = { strategy: 'in-place' };
    const [whole, chunked] = [
      await plan(spec, { ...options, backend: 'js' }),
      await plan(spec, { ...options, backend }),
    ];
    expect(chunked.explain()).toMatch(/reordered/);
    const input = inputFor(spec);
    expect(relativeError(await chunked.run(input), await whole.run(input))).toBeLessThan(boundOf(spec));
  });
});

describe('poisson', () => {
  const solve = (shape, boundary) => ({ kind: 'poisson', shape, boundary, spacing: shape.map((_, at) => 1 + at / 2) });
  test.each(
    cases([
      ...['periodic', 'neumann', 'dirichlet'].map((boundary) => solve([6, 5, 40], boundary)),
      solve([6, 5, 41], ['neumann', 'dirichlet', 'periodic']),
      { ...solve([6, 5, 40], ['periodic', 'periodic', 'neumann']), precision: 'f64' },
      solve([12, 13, 14], ['periodic', 'dirichlet', 'periodic']),
      solve([10, 20, 12], 'periodic'),
      solve([50, 60], ['neumann', 'periodic']),
      solve([1200], 'periodic'),
    ]),
  )('%s', async (_, spec) => {
    // The lowest modes amplify rounding, and a long line has the lowest.
    const bound = boundOf(spec) * (spec.shape.length === 1 ? 10 : 1);
    expect(await checkedRun(spec, within(1024, spec), bound)).toMatch(/^out of core/m);
  });
});

describe('convolution', () => {
  test.each(
    cases([
      ...['full', 'same', 'valid'].flatMap((mode) => [
        { kind: 'convolve', mode, shape: [5, 6, 50], kernelShape: [2, 3, 7] },
        { kind: 'correlate', mode, shape: [30, 40], kernelShape: [4, 5], complex: true, precision: 'f64' },
        { kind: 'correlate', mode, shape: [3000], kernelShape: [17] },
        { kind: 'convolve', mode, shape: [10], kernelShape: [3000], complex: true },
        { kind: 'convolve', mode, shape: [1500], kernelShape: [1100] },
      ]),
      { kind: 'correlate', shape: [700], kernelShape: [650], complex: true },
      { kind: 'convolve', shape: [12, 13, 14], kernelShape: [3, 20, 2], mode: 'same' },
      { kind: 'convolve', shape: [40, 50], kernel: [1, 2, 3, 4, 5], axes: [1] },
      { kind: 'correlate', shape: [40, 50], kernel: [1, 2, 3, 4, 5, 6], kernelShape: [3, 2] },
      { kind: 'convolve', shape: [1, 30, 20], kernelShape: [3, 4, 5], axes: [1, 2] },
      { kind: 'convolve', shape: [2, 2000], kernelShape: [2, 9], axes: [1] },
      { kind: 'convolve', shape: [50, 1], kernelShape: [1, 40] },
    ]),
  )('%s', async (_, spec) => {
    expect(await checkedRun(spec, within(1024, spec))).toMatch(/^out of core/m);
  });
});

test.each(
  cases([
    { kind: 'fft', shape: [24, 30] },
    { kind: 'fft', shape: [900] },
    { kind: 'fft', shape: [24, 30], outputStrides: [1, 24] },
    { kind: 'rfft', shape: [24, 30] },
    { kind: 'irfft', shape: [24, 30] },
    { kind: 'poisson', shape: [24, 30], boundary: 'neumann' },
    { kind: 'convolve', shape: [900], kernel: [1, 2, 3], mode: 'same' },
  ]),
)('in place: %s', async (_, spec) => {
  const chunked = await plan(spec, within(256, spec));
  const [input, expected] = [inputFor(spec), expectedOf(spec)];
  for (const run of [(array) => chunked.run(array, array), (array) => chunked.runSync(array, array)]) {
    const array = new Float32Array(Math.max(input.length, expected.length));
    array.set(input);
    await run(array);
    expect(relativeError(array.subarray(0, expected.length), expected)).toBeLessThan(boundOf(spec));
  }
});

test.each(['wasm', 'threads'])('on %s, under a limit of a quarter of the array', async (backend) => {
  for (const spec of [
    { kind: 'rfft', shape: [64, 64, 64] },
    { kind: 'ifft', shape: [2 ** 17] },
  ]) {
    expect(await checkedRun(spec, { backend, memoryLimit: 2 ** 18 })).toMatch(/^out of core/m);
  }
});
