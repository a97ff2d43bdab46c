// A function runs a new size on code that other sizes share. A `memoryLimit` makes it plan as `plan` does instead.
import fc from 'fast-check';
import * as omnifft from 'omnifft';
import * as sync from 'omnifft/sync';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { countOf, noise, relativeError } from './support.js';

const PLANNED = { memoryLimit: 2 ** 31 };
const TOLERANCES = { f32: 2e-6, f64: 4e-15 };

function array(shape, isComplex = false, precision = 'f64') {
  const values = noise(countOf(shape) * (isComplex ? 2 : 1), 1 + countOf(shape));
  const bits = (precision === 'f32' ? 32 : 64) * (isComplex ? 2 : 1);
  const data = precision === 'f32' ? Float32Array.from(values) : values;
  return { data, shape, dtype: `${isComplex ? 'complex' : 'float'}${bits}` };
}

async function expectAsPlanned(name, inputs, options = {}) {
  const [direct, awaited] = [sync, omnifft].map((entry) => entry[name]);
  const expected = direct(...inputs, { ...options, ...PLANNED });
  const tolerance = TOLERANCES[expected.data instanceof Float32Array ? 'f32' : 'f64'];
  for (const actual of [direct(...inputs, options), await awaited(...inputs, options)]) {
    expect({ shape: actual.shape, dtype: actual.dtype }).toEqual({ shape: expected.shape, dtype: expected.dtype });
    // Both may be all zeros, which makes the relative error NaN.
    if (expected.data.some((value) => value !== 0))
      expect(relativeError(actual.data, expected.data)).toBeLessThan(tolerance);
    else expect(actual.data.every((value) => value === 0)).toBe(true);
  }
}

const holds = (numRuns, ...property) => fc.assert(fc.asyncProperty(...property), { seed: 17, numRuns });
const integer = (min, max) => fc.noBias(fc.integer({ min, max }));
const precisions = fc.constantFrom('f32', 'f64');
const norms = fc.constantFrom('backward', 'ortho', 'forward');
const batches = fc.oneof(fc.constant([]), fc.tuple(integer(1, 5)), fc.tuple(integer(1, 9), integer(1, 9)));

describe('a function agrees with a plan', () => {
  test('on Fourier transforms of any length and batch', () => {
    const kinds = fc.constantFrom('fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft');
    return holds(
      90,
      kinds,
      batches,
      integer(1, 700),
      precisions,
      norms,
      fc.boolean(),
      (kind, batch, n, precision, norm, asComplex) => {
        const isHalf = kind === 'irfft' || kind === 'hfft';
        const isComplex = isHalf || (asComplex && (kind === 'fft' || kind === 'ifft'));
        return expectAsPlanned(kind, [array([...batch, isHalf ? (n >> 1) + 1 : n], isComplex, precision)], { n, norm });
      },
    );
  });

  test('on several axes', () => {
    const kinds = fc.constantFrom('fft2', 'rfft2', 'irfft2', 'dctn');
    return holds(
      16,
      kinds,
      batches,
      integer(2, 50),
      integer(2, 50),
      precisions,
      (kind, batch, rows, columns, precision) =>
        expectAsPlanned(kind, [array([...batch, rows, columns], kind === 'fft2' || kind === 'irfft2', precision)], {
          axes: [-2, -1],
        }),
    );
  });

  test.each(['dct', 'idct', 'dst', 'idst'])('on each type of %s', async (kind) => {
    for (const type of [1, 2, 3, 4]) {
      await expectAsPlanned(kind, [array([2, 137])], { type, norm: 'forward' });
      await expectAsPlanned(kind, [array([94], false, 'f32')], { type, norm: 'ortho' });
    }
  });

  test.each([20_011, 2 * 10_007, 30_000])('on %i points', async (n) => {
    await expectAsPlanned('rfft', [array([n])]);
    await expectAsPlanned('irfft', [array([(n >> 1) + 1], true)], { n });
  });

  const framings = fc.record({
    nFft: fc.constantFrom(16, 50),
    frameLength: fc.constantFrom(9, 16),
    hop: fc.constantFrom(3, 4),
    center: fc.boolean(),
    padMode: fc.constantFrom('constant', 'reflect', 'edge'),
    padEnd: fc.boolean(),
  });
  const lengths = fc.oneof(integer(16, 60), integer(1000, 4000));

  test('on frames', () => {
    const hops = fc.constantFrom(3, 16, 21);
    return holds(
      30,
      fc.constantFrom('stft', 'spectrogram'),
      batches,
      lengths,
      framings,
      hops,
      fc.boolean(),
      (kind, batch, length, framing, hop, isComplex) =>
        expectAsPlanned(kind, [array([...batch, length], isComplex)], { ...framing, hop }),
    );
  });

  test('on joining frames into a signal of any length', () =>
    holds(25, batches, integer(1, 400), lengths, framings, fc.boolean(), (batch, frames, length, framing, complex) => {
      const spectra = array([...batch, frames, complex ? framing.nFft : framing.nFft / 2 + 1], true);
      return expectAsPlanned('istft', [spectra], { ...framing, window: 'hamming', length, complex });
    }));

  test('on channelizers', () =>
    holds(10, batches, lengths, fc.constantFrom(3, 16), fc.boolean(), (batch, length, channels, isComplex) =>
      expectAsPlanned('channelize', [array([...batch, length], isComplex)], { channels }),
    ));

  test('on convolutions', () => {
    const [kinds, modes] = [fc.constantFrom('convolve', 'correlate'), fc.constantFrom('full', 'same', 'valid')];
    return holds(
      30,
      kinds,
      modes,
      batches,
      lengths,
      integer(1, 150),
      fc.boolean(),
      (kind, mode, batch, length, taps, isComplex) =>
        expectAsPlanned(kind, [array([...batch, length], isComplex), array([taps], isComplex)], { mode, axes: -1 }),
    );
  });

  test('on spectra that depend on every frame', () =>
    holds(8, batches, fc.oneof(lengths, integer(30_000, 40_000)), fc.boolean(), async (batch, length, isComplex) => {
      const loud = array([...batch.slice(0, 1), length]);
      loud.data[5] = 1e4;
      await expectAsPlanned('mfcc', [loud], { nFft: 64, nMels: 8, topDb: 40 });
      const [x, options] = [array(loud.shape, isComplex), { frameLength: 12, hop: 5, detrend: 'linear' }];
      const expected = sync.welch(x, { ...options, ...PLANNED }).values;
      for (const { values } of [sync.welch(x, options), await omnifft.welch(x, options)]) {
        expect(values.shape).toEqual(expected.shape);
        expect(relativeError(values.data, expected.data)).toBeLessThan(TOLERANCES.f64);
      }
    }));

  test('on the other transforms of rows', async () => {
    const rows = array([300, 74]);
    await expectAsPlanned('hilbert', [rows]);
    await expectAsPlanned('resample', [rows, 50], { axis: 1 });
    await expectAsPlanned('fht', [rows, 0.1, 0.5]);
    const words = {
      data: Uint32Array.from(noise(300 * 64), (value) => 1e6 * (value + 1)),
      shape: [300, 64],
      dtype: 'uint32',
    };
    expect(sync.ntt(words, { modulus: 998_244_353 })).toEqual(sync.ntt(words, { modulus: 998_244_353, ...PLANNED }));
  });
});

describe('an awkward length', () => {
  test.each([37, 1009, 2018, 20_011, 40_022])('of %i has real bins at its ends', (n) => {
    const { data } = sync.rfft(noise(n));
    expect(Math.abs(data[1])).toBe(0);
    if (n % 2 === 0) expect(Math.abs(data[n + 1])).toBe(0);
    const spoilt = data.with(1, NaN).with(n % 2 === 0 ? n + 1 : 1, 1e30);
    const back = sync.irfft({ data: spoilt, shape: [data.length / 2], dtype: 'complex128' }, { n });
    expect(relativeError(back.data, noise(n))).toBeLessThan(TOLERANCES.f64);
  });

  test('is not affected by the lengths before it', () => {
    const first = sync.rfft(noise(1013)).data;
    sync.rfft(new Float64Array(1019).fill(NaN));
    expect(sync.rfft(noise(1013)).data).toEqual(first);
  });
});

test('a NaN in one line of a block reaches no other', () => {
  const x = array([3, 40]);
  x.data.fill(NaN, 40, 80);
  for (const { data } of [sync.stft(x, { nFft: 16 }), sync.convolve(x, [1, 2, 3])]) {
    const line = data.length / 3;
    expect([...data.subarray(0, line), ...data.subarray(2 * line)].some(Number.isNaN)).toBe(false);
  }
});

describe('compiling', () => {
  afterEach(() => vi.unstubAllGlobals());

  /** Counts the modules that are compiled from now on. */
  function watchModules() {
    const counted = { modules: 0 };
    class Module extends WebAssembly.Module {
      constructor(bytes) {
        super(bytes);
        counted.modules++;
      }
    }
    vi.stubGlobal('WebAssembly', Object.create(WebAssembly, { Module: { value: Module } }));
    return counted;
  }

  test('new lengths need only a few kernels in all', () => {
    const counted = watchModules();
    for (let n = 3000; n < 3300; n++) sync.rfft(noise(n));
    expect(counted.modules).toBeLessThan(20);
  });

  const CALLS = {
    'a power of two': () => sync.rfft(array([2048], false, 'f32')),
    'an inverse': () => sync.irfft(array([513], true)),
    'a smooth length': () => sync.ifft(array([360], true)),
    'two axes': () => sync.fft2(array([12, 20], true)),
    'rows of a smooth length': () => sync.rfft(array([90, 120])),
  };
  test.each(Object.entries(CALLS))('%s is compiled once it repeats, and keeps its bits', (_, call) => {
    const first = call().data;
    call();
    const counted = watchModules();
    for (let calls = 0; calls < 1100; calls++) call();
    expect(counted.modules).toBeGreaterThan(0);
    expect(call().data).toEqual(first);
  });

  test.each([
    ['a prime', () => sync.rfft(noise(211))],
    ['a DCT', () => sync.dct(noise(96))],
    ['a few rows', () => sync.fft(array([3, 64], true))],
    ['frames', () => sync.melSpectrogram(noise(700), { nFft: 128, nMels: 8 })],
    ['a convolution', () => sync.convolve(noise(700), noise(20))],
  ])('%s has the same bits at the first call and the thousandth', (_, call) => {
    const first = call().data;
    for (let calls = 0; calls < 1100; calls++) call();
    expect(call().data).toEqual(first);
  });
});

describe('a long call in blocks', () => {
  const samples = Float32Array.from(noise(2 ** 20));

  test('reports progress up to its total', async () => {
    const reports = [];
    await omnifft.stft(samples, { nFft: 512, onProgress: (progress) => reports.push(progress) });
    const done = reports.map((report) => report.done);
    expect(done.length).toBeGreaterThan(10);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(reports.filter((report) => report.done === report.total)).toEqual([reports.at(-1)]);
  });

  test('stops at an abort, and leaves the next call right', async () => {
    const controller = new AbortController();
    const options = { nFft: 512, signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
    await expect(omnifft.stft(samples, options)).rejects.toThrow('enough');
    const [again, direct] = [await omnifft.stft(samples, { nFft: 512 }), sync.stft(samples, { nFft: 512 })];
    expect(relativeError(again.data, direct.data)).toBe(0);
  });
});
