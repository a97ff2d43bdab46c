import { createPlanSync } from '@omnifft/core';
import { js } from '@omnifft/js';
import { expect, test } from 'vitest';

/** The stages with loops whose shape the build did not print. Those with none run once, and cost little. */
function interpretedLoops(spec) {
  const schedule = createPlanSync(js, { precision: 'f64', ...spec })
    .explain()
    .split('schedule:')[1];
  return schedule.split('\n').filter((line) => /:\d+ \(interpreted\)/.test(line));
}

test.each([64, 1000, 1001, 1024, 1009, 1019, 2187, 44100, 2 ** 18])(
  'length %i runs on kernels printed at build time',
  (length) => {
    for (const kind of ['fft', 'ifft', 'rfft', 'irfft'])
      expect([kind, interpretedLoops({ kind, shape: [length] })]).toEqual([kind, []]);
    expect(interpretedLoops({ kind: 'fft', shape: [length], realInput: true })).toEqual([]);
  },
);

test('so do the axes of a volume', () => {
  for (const kind of ['fft', 'ifft', 'rfft', 'irfft'])
    expect(interpretedLoops({ kind, shape: [20, 24, 64] })).toEqual([]);
});

test.each([
  { kind: 'dct', shape: [1000], norm: 'ortho' },
  { kind: 'idst', shape: [256, 256] },
  { kind: 'dct', shape: [1024], type: 4 },
  { kind: 'convolve', shape: [48000], kernelShape: [255] },
  { kind: 'stft', shape: [48000], window: Array(512).fill(0.5), hop: 128 },
])('so does a $kind of $shape', (spec) => {
  expect(interpretedLoops(spec)).toEqual([]);
});

test('a shape that was not printed is interpreted, and is right', () => {
  const spec = { kind: 'hfft', shape: [200], precision: 'f64', layout: 'split' };
  expect(interpretedLoops(spec)).not.toEqual([]);
  const input = { re: new Float64Array(101), im: new Float64Array(101).fill(1, 3, 4) };
  const expected = Array.from({ length: 200 }, (_, at) =>
    expect.closeTo(2 * Math.sin((2 * Math.PI * 3 * at) / 200), 13),
  );
  expect([...createPlanSync(js, spec).runSync(input)]).toEqual(expected);
});

test('an input that overlaps the output is read as it was', () => {
  const plan = createPlanSync(js, { kind: 'fft', shape: [512], precision: 'f64' });
  const memory = Float64Array.from({ length: 1030 }, (_, at) => Math.sin(at * at));
  const expected = plan.runSync(memory.slice(6));
  expect(plan.runSync(memory.subarray(6), memory.subarray(0, 1024))).toEqual(expected);
});
