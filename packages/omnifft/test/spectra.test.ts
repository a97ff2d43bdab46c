import * as omnifft from 'omnifft';
import {
  complex,
  csd,
  getWindow,
  melFilters,
  melSpectrogram,
  mfcc,
  planSync,
  real,
  spectrogram,
  welch,
} from 'omnifft/sync';
import { describe, expect, test } from 'vitest';
import { expectFailure, noise, relativeError, watchedBackend } from './support.js';

// The conformance suite holds the plans to their definitions. These tests are of the defaults, and of what the functions
// add. The lists of numbers are what librosa 1.0 and its scipy give for the same arguments, to nine digits.

const x = Float64Array.from({ length: 200 }, (_, at) => Math.sin((at * at) / 70) * Math.exp(-at / 15));
const y = Float64Array.from({ length: 150 }, (_, at) => Math.cos((at * at) / 50));
const MEL = { sampleRate: 8000, nFft: 64, hop: 50, nMels: 6 };

function expectValues(actual, expected, tolerance = 1e-8) {
  expect(actual.length).toBe(expected.length);
  expect(relativeError(actual, expected)).toBeLessThan(tolerance);
}

describe('mel features', () => {
  test("are librosa's", () => {
    const bands = melSpectrogram(x, MEL);
    expect(bands).toMatchObject({ shape: [5, 6], dtype: 'float64' });
    expectValues(
      bands.data.subarray(6, 12),
      [3.86436512e-6, 5.39094904e-5, 0.000562158609, 0.00106034441, 0.000304490575, 6.83245792e-6],
    );
    expectValues(
      mfcc(x, { ...MEL, nMfcc: 3, topDb: 80 }).data,
      [
        -102.669184, 54.4253131, -0.606895984, -100.379273, -4.8617086, -21.7682535, -208.089695, -23.7179516,
        15.7564223, -225.669224, -1.95270899, 1.75075099, -227.098706, 0, 0,
      ],
    );
    expectValues(
      melFilters({ sampleRate: 8000, nFft: 8, nMels: 3 }).data,
      [0, 0.000534866299, 0, 0, 0, 0, 0.000851009302, 0.000234110857, 0, 0, 0, 0, 0.000579352622, 0.000392872919, 0],
    );
  });

  test('give zero for the filters above half the rate, as librosa does', () => {
    const options = { ...MEL, fMin: 300, fMax: 20_000, htk: true, norm: 2, power: 1, padMode: 'reflect' };
    expectValues(
      melSpectrogram(x, options).data.subarray(0, 6),
      [1.95089408, 0.0664156972, 0.00231191719, 0.000667459475, 0, 0],
    );
  });

  test("have librosa's default shapes, and no more coefficients than bands", () => {
    const signal = Float32Array.from(noise(3000));
    expect(spectrogram(signal)).toMatchObject({ shape: [6, 1025], dtype: 'float32' });
    expect([melSpectrogram(signal).shape, mfcc(signal).shape, melFilters().shape]).toEqual([
      [6, 128],
      [6, 20],
      [128, 1025],
    ]);
    expect(mfcc(x, MEL).shape).toEqual([5, 6]);
  });

  test('of a run of frames are those of its own samples, with no centring', () => {
    const options = { ...MEL, hop: 10, nMfcc: 3 };
    const run = mfcc(x.subarray(50 - 32, 80 + 32), { ...options, center: false });
    expectValues(run.data, mfcc(x, options).data.subarray(5 * 3, 9 * 3), 1e-14);
  });
});

test.each([
  ['wasm', Float32Array, 18, 2 ** -22],
  ['wasm', Float64Array, 150, 2 ** -51],
  ['js', Float64Array, 150, 2 ** -51],
])('decibels on %s are right to the last bits, over the whole range', (backend, Type, decades, tolerance) => {
  const samples = Type.from(noise(2000), (value) => 10 ** (-6 + (value + 0.5) * (decades + 6)));
  const { data } = spectrogram(samples, { nFft: 1, decibels: true, backend });
  for (const [at, sample] of samples.entries()) {
    const expected = Math.max(-100, 20 * Math.log10(sample));
    expect(Math.abs(data[at] - expected)).toBeLessThan(tolerance * (2 + Math.abs(expected)));
  }
});

describe('welch and csd', () => {
  test("are scipy's", async () => {
    const { frequencies, values } = await omnifft.welch(x, { sampleRate: 100, frameLength: 9 });
    expectValues(frequencies.data, [0, 100 / 9, 200 / 9, 300 / 9, 400 / 9], 1e-15);
    expectValues(values.data, [2.62681383e-5, 0.000195495707, 4.1967548e-5, 1.82491213e-6, 7.677231e-8]);
    expectValues(
      welch(x, { frameLength: 8, average: 'median', detrend: 'linear', scaling: 'spectrum' }).values.data,
      [3.9054979e-9, 1.0849338e-8, 1.16962593e-8, 4.12177099e-7, 8.15862618e-8],
    );
  });

  test('cut a frame to the signal, and pad the shorter signal, as scipy does', () => {
    const short = welch(x.subarray(0, 7));
    expectValues(short.values.data, [0.00102779774, 0.0288316283, 0.00178407697, 3.67064449e-5]);
    expect(short.frequencies.data[1]).toBe(1 / 7);
    expectValues(
      csd(x, y, { frameLength: 4 }).values.data,
      [-0.0015767119, 0, -0.00234821403, -0.00110403491, -0.000550416586, 0],
    );
  });

  test('are two-sided if any signal is complex', () => {
    const tone = complex({ re: [1, 0, -1, 0], im: [0, -1, 0, 1] });
    const options = { window: 'rect', scaling: 'spectrum' };
    const { frequencies, values } = welch(tone, options);
    expect([...frequencies.data]).toEqual([0, 0.25, -0.5, -0.25]);
    expectValues(values.data, [0, 0, 0, 1]);
    expectValues(csd([1, 0, -1, 0], tone, options).values.data, [0, 0, 0, 0, 0, 0, 0.5, 0]);
  });

  test('broadcast a signal of any form over a batch', () => {
    const rows = [y.subarray(0, 75), y.subarray(75)];
    const expected = rows.flatMap((row) => [...csd(x, row, { frameLength: 4 }).values.data]);
    for (const form of [x, [...x], { data: x, shape: [200], stride: [1], offset: 0 }]) {
      const { values } = csd(form, real(y, [2, 75]), { frameLength: 4 });
      expect(values).toMatchObject({ shape: [2, 3], dtype: 'complex128' });
      expectValues(values.data, expected, 1e-14);
    }
  });
});

test("getWindow is scipy's get_window", () => {
  expectValues(getWindow('cosine', 4).data, [0.309016994, 0.809016994, 1, 0.809016994]);
  expectValues(getWindow('cosine', 4, { symmetric: true }).data, [0.382683432, 0.923879533, 0.923879533, 0.382683432]);
  expectValues(getWindow(['tukey', 0.5], 6, { symmetric: true }).data, [0, 0.904508497, 1, 1, 0.904508497, 0]);
  expect([...getWindow('hann', 1, { symmetric: true }).data]).toEqual([1]);
});

test.each([
  [/power must be 1 or 2/, () => spectrogram(x, { power: 3 })],
  [/nMels/, () => spectrogram(x, { nMels: 3 })],
  [/x.dtype must be real/, () => melSpectrogram(complex(x))],
  [/fMin must be .* below fMax, 4000/, () => melSpectrogram(x, { ...MEL, fMin: 4000 })],
  [/sampleRate must be/, () => melFilters({ sampleRate: 0 })],
  [/norm must be/, () => melFilters({ norm: 'ortho' })],
  [/nMfcc must be/, () => mfcc(x, { nMfcc: 0 })],
  [/topDb must be at least 0/, () => mfcc(x, { topDb: -1 })],
  [/window must be no longer than the signal, 3/, () => welch([1, 2, 3], { window: [1, 1, 1, 1] })],
  [/frameLength must be at most nFft/, () => welch(x, { frameLength: 16, nFft: 8 })],
  [/window must be one whose energy is not zero/, () => welch(x, { window: [0, 0] })],
  [/detrend must be/, () => welch(x, { detrend: true })],
  [/broadcasts/, () => csd(real(x, [2, 100]), real(y, [3, 50]))],
  [/window must be a name/, () => getWindow([1, 2], 2)],
])('a bad argument is named: %s', (message, call) => expectFailure(call, 'INVALID_ARGUMENT', message));

test('a backend that declares no operations gets only the problems that need none', () => {
  const backend = watchedBackend('older', { operations: undefined });
  expectValues(melSpectrogram(x, { ...MEL, backend }).data, melSpectrogram(x, MEL).data, 1e-14);
  expectValues(welch(x, { backend }).values.data, welch(x).values.data, 1e-14);
  expectFailure(() => mfcc(x, { backend }), 'UNSUPPORTED', /the older backend has no IR operation 'max'/);
  expectFailure(() => spectrogram(x, { power: 1, backend }), 'UNSUPPORTED', /'sqrt'/);
  expect(backend.compiled).toBe(2);
});

describe('plans', () => {
  const explained = (spec, backend) => {
    const subject = planSync(spec, { backend });
    const explanation = subject.explain();
    subject.dispose();
    return explanation;
  };

  test.each([
    { kind: 'stft', shape: [2, 9000], nFft: 512, frameLength: 400, padMode: 'edge', complex: true },
    { kind: 'istft', shape: [9000], nFft: 1024, padEnd: true },
    { kind: 'istft', shape: [9000], nFft: 512, frameLength: 400, hop: 160, complex: true },
    { kind: 'spectrogram', shape: [3, 5000], nFft: 315, power: 1, decibels: true },
    { kind: 'melSpectrogram', shape: [48_000], nFft: 400, hop: 160, nMels: 80, padMode: 'reflect', decibels: true },
    { kind: 'mfcc', shape: [22_050] },
    { kind: 'mfcc', shape: [2, 30_000], nFft: 1024, nMels: 40, nMfcc: 13, topDb: 80 },
    { kind: 'welch', shape: [1_000_000] },
    { kind: 'welch', shape: [2, 9000], frameLength: 500, nFft: 512, detrend: 'linear', average: 'median' },
    { kind: 'csd', shape: [50_000], frameLength: 1000, complex: true },
  ])('js interprets nothing of $kind $shape', (spec) => expect(explained(spec, 'js')).not.toContain('interpreted'));

  test.each(['mfcc', 'welch', 'csd'])('the scratch of %s hardly grows with the signal', (kind) => {
    const [, scratch] = explained({ kind, shape: [2 ** 23] }, 'wasm').match(/(\d+) of scratch/);
    expect(Number(scratch)).toBeLessThan(2 ** 20);
  });
});
