import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { channelize, complex, createChannelizer, createConvolver } from '../src/sync.js';
import { sizeLists, stretches, worst } from './stream-support.js';
import { noise } from './support.js';

function directConvolution(signal, kernel) {
  return signal.map((_, time) => {
    let total = 0;
    for (let tap = 0; tap < kernel.length && tap <= time; tap++) total += kernel[tap] * signal[time - tap];
    return total;
  });
}

describe.each(['wasm', 'js'])('createConvolver on %s', (backend) => {
  test.each([
    [1, 16],
    [16, 16],
    [33, 16],
    [300, 7],
    [40, 1],
    [1500, 16],
    // Two levels of long partitions, of which the last ends part of the way through a group.
    [1203, 1],
    [1999, 3],
  ])('convolves with %i taps in blocks of %i, with no delay, however the stream is cut', (taps, blockSize) => {
    const [signal, kernel] = [noise(2500), noise(taps, 2)];
    const expected = directConvolution(signal, kernel);
    using convolver = createConvolver(kernel, { blockSize, precision: 'f64', backend });
    expect(convolver.backend).toBe(backend);
    const matches = (sizes) => {
      const samples = signal.slice();
      for (const [from, to] of stretches(samples.length, sizes)) {
        const block = samples.subarray(from, to);
        convolver.process(block, block);
      }
      convolver.reset();
      expect(worst(samples, expected)).toBeLessThan(1e-13);
    };
    matches([blockSize]);
    fc.assert(fc.property(sizeLists(200), matches), { seed: 1, numRuns: 4 });
  });

  test('is accurate in f32 with a two-second response, and recovers from a NaN', () => {
    const kernel = noise(96_000, 3).map((value, tap) => value * Math.exp(-tap / 20_000));
    using convolver = createConvolver(kernel, { backend });
    const impulse = new Float32Array(98_304).fill(1, 5, 6);
    expect(worst(convolver.process(impulse).subarray(5), kernel)).toBeLessThan(3e-7);

    using short = createConvolver([1, 2], { backend });
    const result = short.process(new Float32Array(1024).fill(1).fill(Number.NaN, 0, 1));
    expect(result[0]).toBeNaN();
    expect(result.at(-1)).toBeCloseTo(3, 5);
  });
});

test('a convolver refuses bad input without losing its place', () => {
  expect(() => createConvolver([])).toThrow(/kernel must be/);
  expect(() => createConvolver([1], { blockSize: 0 })).toThrow(/blockSize/);
  expect(() => createConvolver([1], { precision: 'f16' })).toThrow(/precision must be one of 'f32', 'f64'/);
  const convolver = createConvolver([0, 1]);
  const samples = Float32Array.of(1, 2, 3);
  convolver.process(samples);
  expect(() => convolver.process(new Float64Array(3))).toThrow(/input must be a Float32Array/);
  expect(() => convolver.process(samples, new Float32Array(2))).toThrow(/output must be Float32Array\(3\)/);
  expect(() => convolver.process(samples.subarray(0, 2), samples.subarray(1))).toThrow(/output starts inside input/);
  expect(convolver.process(Float32Array.of(0))[0]).toBeCloseTo(3, 5);
  convolver.dispose();
  expect(() => convolver.process(samples)).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
});

describe('createChannelizer', () => {
  test.each([
    [16, undefined],
    [7, noise(30, 4)],
    [3, noise(5000, 5)],
    [5000, noise(9000, 6)],
  ])(
    'gives the frames of channelize for %i channels, and the same bits however the stream is cut',
    (channels, taps) => {
      const signal = Float32Array.from(noise(2 * 12_001));
      using channelizer = createChannelizer({ channels, taps });
      const framesOf = (sizes) => {
        const blocks = [...stretches(signal.length / 2, sizes)].map(([from, to]) =>
          channelizer.process({ data: signal.subarray(2 * from, 2 * to), shape: [to - from], dtype: 'complex64' }),
        );
        channelizer.reset();
        for (const { data, shape } of blocks) expect([data.length / 2 / channels, channels]).toEqual(shape);
        return Float32Array.from(blocks.flatMap(({ data }) => [...data]));
      };
      const whole = framesOf([Infinity]);
      const { data } = channelize(complex(signal), { channels, taps, precision: 'f64' });
      expect(whole.length).toBe(data.length);
      expect(worst(whole, data) / worst(new Float64Array(data.length), data)).toBeLessThan(1e-6);
      const isSame = (sizes) => worst(framesOf([...sizes, 300]), whole) === 0;
      fc.assert(fc.property(sizeLists(5000), isSame), { seed: 2, numRuns: 4 });
    },
  );

  test('writes to an output, and refuses one that is too short without losing its place', () => {
    using channelizer = createChannelizer({ channels: 2, taps: [1, 10] });
    const output = new Float32Array(channelizer.outputLength(3));
    const block = Float32Array.of(1, 2, 3);
    expect(() => channelizer.process(block, output.subarray(1))).toThrow(/output must be a Float32Array of at least 8/);
    expect(channelizer.process(block, output)).toBe(2);
    expect([...output]).toEqual([1, 0, 1, 0, 23, 0, -17, 0]);
  });

  test('takes real blocks, and refuses others', () => {
    const channelizer = createChannelizer({ channels: 2, taps: [1, 10], precision: 'f64' });
    expect([...channelizer.process([1, 2, 3]).data]).toEqual([1, 0, 1, 0, 23, 0, -17, 0]);
    expect(channelizer.process([]).shape).toEqual([0, 2]);
    expect(() => channelizer.process([[1], [2]])).toThrow(/shape of block/);
    expect(() => channelizer.process(null)).toThrow(/block must be/);
    channelizer.dispose();
    expect(() => channelizer.process([1])).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
  });
});
