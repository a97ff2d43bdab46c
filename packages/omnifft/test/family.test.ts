import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as omnifft from '../src/index.js';
import {
  channelize,
  complex,
  convolve,
  correlate,
  dct,
  dctn,
  dst,
  idctn,
  istft,
  planSync,
  poisson,
  real,
  stft,
} from '../src/sync.js';
import { noise } from './support.js';

// The conformance suite holds the plans to their definitions. These tests are of what the functions add.

function expectClose(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  expect(
    Array.from(actual).reduce((worst, value, at) => Math.max(worst, Math.abs(value - expected[at])), 0),
  ).toBeLessThan(tolerance);
}

const refusal = (pattern, code = 'INVALID_ARGUMENT') =>
  expect.objectContaining({ code, message: expect.stringMatching(pattern) });

describe('dct and dst', () => {
  test('default to type 2 along the last axis, and pad or cut to n', () => {
    const byDefinition = (x) =>
      x.map(
        (_, k) =>
          2 * x.reduce((sum, value, n) => sum + value * Math.cos((Math.PI * k * (2 * n + 1)) / (2 * x.length)), 0),
      );
    expectClose(
      dct([
        [1, 2, 3],
        [4, 5, 7],
      ]).data,
      [...byDefinition([1, 2, 3]), ...byDefinition([4, 5, 7])],
    );
    expectClose(dct([1, 2, 3], { n: 5 }).data, byDefinition([1, 2, 3, 0, 0]));
    expectClose(dctn([1, 2, 3], { s: 2 }).data, byDefinition([1, 2]));
  });

  test('transform the parts of complex data apart', () => {
    const [re, im] = [1, 2].map((seed) => real(noise(12, seed), [4, 3]));
    const options = { type: 4, axis: 0, n: 6 };
    const { data, ...form } = dst(complex({ re, im }), options);
    expect(form).toEqual({ shape: [6, 3], dtype: 'complex128' });
    expectClose(data, complex({ re: dst(re, options), im: dst(im, options) }).data);
  });

  test.each([1, 2, 3, 4])("of type %i are orthogonal with norm 'ortho'", async (type) => {
    const x = real(noise(35), [5, 7]);
    const y = await omnifft.dctn(x, { type, norm: 'ortho' });
    expect(Math.hypot(...y.data)).toBeCloseTo(Math.hypot(...x.data), 13);
    expectClose(idctn(y, { type, norm: 'ortho' }).data, x.data);
  });
});

describe('convolve and correlate', () => {
  test('give each mode, whichever operand is longer', async () => {
    expectClose(convolve([1, 2, 3], [0, 1, 0.5]).data, [0, 1, 2.5, 4, 1.5]);
    expectClose(convolve([1, 2], [1, 10, 100, 1000], { mode: 'same' }).data, [12, 120]);
    expectClose((await omnifft.convolve([1, 2], [1, 10, 100, 1000], { mode: 'valid' })).data, [12, 120, 1200]);
    expectClose(correlate([1, 2, 3], [0, 1, 0.5]).data, [0.5, 2, 3.5, 3, 0]);
  });

  test('promote a real operand, and a precision, to the other', () => {
    const result = correlate(Float32Array.of(1, 2), complex([0, 1, 3, 0]));
    expect(result.dtype).toBe('complex128');
    expectClose(result.data, [3, 0, 6, -1, 0, -2]);
    expect(convolve(Float32Array.of(1, 2), Float32Array.of(1)).dtype).toBe('float32');
  });

  test('broadcast a kernel of lower rank, and use the kernel of each call', () => {
    const rows = [
      [1, 0],
      [0, 1],
    ];
    expect(convolve(rows, [1, 2]).shape).toEqual([2, 3]);
    expectClose(convolve(rows, [1, 2]).data, [1, 2, 0, 0, 1, 2]);
    expectClose(convolve(rows, [3, 4]).data, [3, 4, 0, 0, 3, 4]);
  });

  test('cut a long signal into blocks, and transform a fixed kernel only at planning', () => {
    const kernel = Float32Array.from(noise(100));
    const stagesOf = (plan) => plan.explain().match(/^ +butterfly/gm).length;
    const fixed = planSync({ kind: 'convolve', shape: [100_000], kernel });
    const varying = planSync({ kind: 'convolve', shape: [100_000], kernelShape: [100] });
    expect(Number(/recipe for axis \d: tile (\d+)/.exec(fixed.explain())[1])).toBeLessThan(4096);
    expect(fixed.explain()).toContain('passes over memory: 1\n');
    expect(stagesOf(fixed)).toBeLessThan(stagesOf(varying));

    const signal = Float32Array.from(noise(100_000, 2));
    const expected = varying.runSync({ signal, kernel });
    kernel.fill(0);
    expectClose(fixed.runSync(signal), expected, 1e-5);
    expect(() => varying.runSync(signal)).toThrow(refusal(/input must be \{ signal, kernel \}/));
  });
});

describe('stft and istft', () => {
  test('padEnd brings back the last samples', () => {
    const x = Array.from({ length: 11 }, (_, at) => at + 1);
    const roundTrip = (options) => istft(stft(x, options), { ...options, length: 11 }).data;
    expect(roundTrip({ nFft: 8, hop: 6 })[10]).toBe(0);
    expectClose(roundTrip({ nFft: 8, hop: 6, padEnd: true }), x, 1e-12);
  });

  test('padEnd keeps the tail of a filtered signal small', () => {
    const peakAfterLowPass = (options) => {
      const spectra = stft(noise(8191), options);
      for (let frame = 0; frame < spectra.shape[0]; frame++)
        spectra.data.fill(0, 2050 * frame + 1024, 2050 * (frame + 1));
      return Math.max(...istft(spectra, { ...options, length: 8191 }).data.map(Math.abs));
    };
    expect(peakAfterLowPass({ nFft: 2048, hop: 1024 })).toBeGreaterThan(10);
    expect(peakAfterLowPass({ nFft: 2048, hop: 1024, padEnd: true })).toBeLessThan(2);
  });

  test('padMode pads as numpy.pad does, however short the signal is', () => {
    const padded = (padMode) =>
      stft([1, 2, 3], { window: [1, 0, 0, 0, 0, 0, 0, 0, 0, 0], hop: 1, padMode }).data.filter(
        (_, at) => at % 12 === 0,
      );
    expectClose(padded('reflect'), [2, 1, 2, 3]);
    expectClose(padded('edge'), [1, 1, 1, 1]);
  });

  test('a complex signal in short frames comes back', () => {
    const x = complex(noise(202));
    const options = { nFft: 16, frameLength: 11, padMode: 'reflect', padEnd: true, complex: true };
    expect(stft(x, { nFft: 16 }).shape).toEqual([26, 16]);
    expectClose(istft(stft(x, options), { ...options, length: 101 }).data, x.data, 1e-12);
  });

  /** The spectrum of an impulse at each place in the frame has the window's height at bin 0. */
  const heightsOf = (window, nFft) => {
    const impulses = Array.from({ length: nFft }, (_, row) =>
      Array.from({ length: nFft }, (_, at) => Number(at === row)),
    );
    return stft(impulses, { window, nFft, center: false }).data.filter((_, at) => at % (2 * ((nFft >> 1) + 1)) === 0);
  };

  test.each([
    ['rect', [1, 1, 1, 1]],
    [undefined, [0, 0.5, 1, 0.5]],
    ['hamming', [0.08, 0.54, 1, 0.54]],
    ['blackman', [0, 0.34, 1, 0.34]],
    ['blackmanharris', [0.00006, 0.21747, 1, 0.21747]],
    ['nuttall', [0.0003628, 0.2269824, 1, 0.2269824]],
    ['flattop', [-0.000421051, -0.05473684, 1.000000003, -0.05473684]],
    ['bartlett', [0, 0.4, 0.8, 0.8, 0.4]],
    ['cosine', [0.309016994, 0.809016994, 1, 0.809016994]],
    [
      ['kaiser', 2],
      [0.43867628, 0.83476144, 1, 0.83476144],
    ],
    [
      ['tukey', 0.75],
      [0, 0.75, 1, 0.75],
    ],
    [
      ['gaussian', 1],
      [Math.exp(-2), Math.exp(-0.5), 1, Math.exp(-0.5)],
    ],
    [Int16Array.of(3, 5), [0, 3, 5, 0]],
  ])('window %j', (window, heights) => expectClose(heightsOf(window, heights.length), heights, 1e-8));

  test('have their defaults', () => {
    const spectra = stft(new Float32Array(5000));
    expect([spectra.shape, spectra.dtype]).toEqual([[10, 1025], 'complex64']);
    expect(istft(spectra).shape).toEqual([9 * 512]);
    const window = [1, 2, 3, 2, 1];
    expectClose(istft(stft(noise(9), { window }), { window }).data, noise(9));
  });

  test('are inverses for any frame and hop that overlap', () => {
    const framings = fc.integer({ min: 4, max: 80 }).chain((nFft) =>
      fc.record({
        nFft: fc.constant(nFft),
        hop: fc.integer({ min: 1, max: nFft >> 1 }),
        window: fc.constantFrom('hann', 'hamming'),
      }),
    );
    const inverts = (options, length) =>
      expectClose(istft(stft(noise(length), options), { ...options, length }).data, noise(length), 1e-10);
    fc.assert(fc.property(framings, fc.integer({ min: 1, max: 300 }), inverts), { seed: 5, numRuns: 25 });
  });

  test('give zero for samples that no window covers', () => {
    const [x, options] = [noise(16), { nFft: 8, hop: 4, center: false }];
    expectClose(istft(stft(x, options), { ...options, length: 20 }).data, [0, ...x.slice(1), 0, 0, 0, 0]);
  });

  test('do not mistake one window for another of the same length', () => {
    const window = [1, 1];
    expect(stft([1, 2], { window, center: false }).data[0]).toBe(3);
    window[1] = 2;
    expect(stft([1, 2], { window, center: false }).data[0]).toBe(5);
  });
});

test("channelize's default prototype has unit gain, crosses at 6 dB, and keeps a tone out of other channels", () => {
  const levelsAt = (channel) => {
    const phases = Array.from({ length: 512 }, (_, time) => (2 * Math.PI * channel * time) / 8);
    const { data } = channelize(complex({ re: phases.map(Math.cos), im: phases.map(Math.sin) }), { channels: 8 });
    return Array.from({ length: 8 }, (_, at) => Math.hypot(...data.slice(-16).slice(2 * at, 2 * at + 2)));
  };
  for (const channel of [3, 3.3]) expectClose(levelsAt(channel), [0, 0, 0, 1, 0, 0, 0, 0], 2e-4);
  expectClose(levelsAt(6.5), [0, 0, 0, 0, 0, 0, 0.5, 0.5], 2e-4);
});

describe('poisson', () => {
  /** On [0, 1]: a function that meets the boundary and has mean zero, and its second derivative over itself. */
  const MODES = {
    periodic: [(x) => Math.sin(2 * Math.PI * x + 1), -4 * Math.PI ** 2],
    neumann: [(x) => Math.cos(3 * Math.PI * x), -9 * Math.PI ** 2],
    dirichlet: [(x) => Math.sin(Math.PI * x), -(Math.PI ** 2)],
  };

  function errorAt(cells, boundary) {
    const shape = boundary.map((_, axis) => cells * (1 + (axis % 2)));
    const exact = boundary.reduce(
      (values, kind, axis) =>
        values.flatMap((value) =>
          Array.from({ length: shape[axis] }, (_, at) => value * MODES[kind][0]((at + 0.5) / shape[axis])),
        ),
      [1],
    );
    const factor = boundary.reduce((total, kind) => total + MODES[kind][1], 0);
    const f = real(
      exact.map((value) => factor * value),
      shape,
    );
    const { data } = poisson(f, { boundary, spacing: shape.map((length) => 1 / length) });
    return Math.sqrt(exact.reduce((total, value, at) => total + (data[at] - value) ** 2, 0) / exact.length);
  }

  test.each([
    [['periodic']],
    [['neumann']],
    [['dirichlet']],
    [['neumann', 'periodic']],
    [['dirichlet', 'dirichlet']],
    [['periodic', 'dirichlet', 'neumann']],
  ])('converges to the analytic solution at second order with boundaries %j', (boundary) => {
    expect(Math.log2(errorAt(16, boundary) / errorAt(32, boundary))).toBeCloseTo(2, 1);
  });

  test('drops the mean only where no wall holds it', () => {
    expectClose(
      poisson([
        [5, 5],
        [5, 5],
      ]).data,
      [0, 0, 0, 0],
    );
    expect(poisson([7]).data[0]).toBe(0);
    expectClose(poisson([7], { boundary: 'dirichlet', spacing: 2 }).data, [-7]);
  });
});

test.each([
  [() => dct([1, 2], { type: 5 }), /type must be 1, 2, 3 or 4; received 5/],
  [() => dct([1], { type: 1 }), /at least 2 .* type 1/],
  [() => convolve([1], [1], { mode: 'circular' }), /mode must be one of/],
  [() => convolve([1], []), /b must be/],
  [() => convolve(real(noise(6), [2, 3]), real(noise(9), [3, 3]), { axes: 1 }), /2 or 1 on axis 0/],
  [() => convolve(real(noise(6), [2, 3]), real(noise(6), [3, 2]), { mode: 'valid' }), /for mode 'valid'/],
  [() => planSync({ kind: 'convolve', shape: [4] }), /unless kernelShape is given/],
  [() => planSync({ kind: 'convolve', shape: [4], kernelShape: null }), /kernelShape must be .*received null/],
  [() => planSync({ kind: 'convolve', shape: [4], kernel: [1, 2, 3], complex: true }), /4 numbers/],
  [() => planSync({ kind: 'convolve', shape: [4], kernel: [1, Number.NaN] }), /kernel\[1\] must be a finite number/],
  [() => stft(complex([1, 2]), { complex: false }), /x.dtype must be real/],
  [() => stft([1, 2], { nFft: 4, frameLength: 5 }), /frameLength must be at most nFft, 4/],
  [() => stft([1, 2], { nFft: 4, frameLength: 2, window: [1, 1, 1] }), /no longer than frameLength, 2/],
  [() => stft([1, 2], { padMode: 'wrap' }), /padMode must be one of 'constant', 'reflect', 'edge'/],
  [() => istft(stft(complex(noise(32)), { nFft: 8 }), { nFft: 8 }), /unless complex is true/],
  [() => stft([1, 2], { nfft: 2 }), /unknown key 'nfft'/],
  [() => stft([1, 2], { nFft: 4, center: false }), /at least nFft, 4/],
  [() => stft([1, 2], { hop: 0 }), /hop must be an integer of at least 1/],
  [() => stft([1, 2], { window: 'hanning' }), /'hann'.*received 'hanning'/],
  [() => stft([1, 2], { window: 'kaiser' }), /\['kaiser', its parameter\]/],
  [() => stft([1, 2], { window: ['tukey', 2] }), /from 0 to 1/],
  [() => stft([1, 2], { nFft: 2, window: [1, 1, 1] }), /no longer than nFft/],
  [() => stft([1, 2], { nFft: 2 ** 30 }), /nFft is 1073741824/, 'TOO_LARGE'],
  [() => istft(stft(noise(32), { nFft: 8, hop: 8 }), { hop: 8 }), /cannot be inverted.*sample 0 of each hop/],
  [() => istft(stft(noise(32), { nFft: 8 }), { hop: 9, window: 'rect' }), /cannot be inverted.*sample 8/],
  [() => istft(stft(noise(32), { nFft: 8 }), { nFft: 16 }), /8 or 9 for 5 bins/],
  [() => istft([1, 2]), /\[\.\.\., frames, bins\]/],
  [() => channelize([1, 2]), /options must be an object/],
  [() => channelize([1, 2], { channels: 0 }), /channels must be an integer of at least 1/],
  [() => channelize([1, 2], { channels: 2, taps: [[1], [2]] }), /shape of taps/],
  [() => channelize([1, 2], { channels: 2 ** 40 }), /the limit is/, 'TOO_LARGE'],
  [() => poisson([1, 2], { spacing: 0 }), /spacing must be a positive number/],
  [() => poisson([1, 2], { boundary: ['neumann', 'neumann'] }), /a list of 1/],
  [() => poisson([1, 2], { boundary: 'open' }), /boundary must be one of/],
])('refusal %#', (call, pattern, code) => expect(call).toThrow(refusal(pattern, code)));
