import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as asynchronous from '../src/index.js';
import { complex, createIstft, createStft, istft, real, stft } from '../src/sync.js';
import { sizeLists, stretches, worst } from './stream-support.js';
import { noise } from './support.js';

const joined = (parts) => parts.flatMap(({ data }) => [...data]);

function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expect(worst(actual, expected)).toBeLessThanOrEqual(tolerance * Math.max(1, ...expected.map(Math.abs)));
}

/** Calls a method with an output of the length that the stream asks for, and gives what it wrote. */
function written(stream, count, width, call) {
  const output = new Float64Array(stream.outputLength(count)).fill(Number.NaN);
  const length = width * call(output);
  expect(output.subarray(length).every(Number.isNaN)).toBe(true);
  return { data: output.subarray(0, length) };
}

const framings = (hops) =>
  fc
    .record({
      frameLength: fc.integer({ min: 1, max: 13 }),
      zeros: fc.constantFrom(0, 0, 1, 6),
      center: fc.boolean(),
      padMode: fc.constantFrom('constant', 'reflect', 'edge'),
      padEnd: fc.boolean(),
      complex: fc.boolean(),
    })
    .chain(({ zeros, ...rest }) =>
      fc
        .integer({ min: 1, max: hops(rest.frameLength) })
        .map((hop) => ({ ...rest, nFft: rest.frameLength + zeros, hop, window: 'hamming', precision: 'f64' })),
    );

// These run on `js`, which plans a small problem fastest. The code that cuts and joins the frames is the same on all.
describe('at any framing, and however the stream is cut', () => {
  const backend = 'js';
  const lengths = fc.tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 70 }));

  test('createStft gives the frames of stft', () => {
    const property = (options, signalLengths, sizes) => {
      using stream = createStft({ ...options, backend });
      const width = options.complex ? 2 : 1;
      // The second signal also shows that a flush leaves nothing behind.
      for (const length of signalLengths) {
        const values = noise(width * length, length);
        const part = (from, to) => ({
          data: values.subarray(width * from, width * to),
          shape: [to - from],
          dtype: options.complex ? 'complex128' : 'float64',
        });
        const whole = joined([stream.process(part(0, length)), stream.flush()]);
        const hasFrames = options.center || options.padEnd || length >= options.frameLength;
        expectClose(whole, hasFrames ? stft(part(0, length), { ...options, backend }).data : [], 1e-14);
        const parts = [...stretches(length, sizes)].map(([from, to]) =>
          written(stream, to - from, 2 * stream.bins, (output) => stream.process(part(from, to), output)),
        );
        expect(joined([...parts, written(stream, 0, 2 * stream.bins, (output) => stream.flush(output))])).toEqual(
          whole,
        );
      }
    };
    const anyHop = framings((frameLength) => frameLength + 4);
    fc.assert(fc.property(anyHop, lengths, sizeLists(20), property), { seed: 1, numRuns: 120 });
  });

  test('createIstft gives the samples of istft, at the default length and at any that the frames could come from', () => {
    const property = (options, signalLengths, sizes) => {
      using stream = createIstft({ ...options, backend });
      const { bins } = stream;
      for (const wanted of signalLengths) {
        const length = options.center || options.padEnd ? wanted : wanted + options.frameLength;
        const [frames] = stft(noise(length), { ...options, backend }).shape;
        // No signal has these spectra, so a wrong weight anywhere shows.
        const values = noise(2 * frames * bins, length);
        const spectra = complex(values, [frames, bins]);
        const expected = (length) => istft(spectra, { ...options, length, backend }).data;
        expectClose(joined([stream.process(spectra), stream.flush()]), expected(undefined), 1e-13);
        const whole = joined([stream.process(spectra), stream.flush(undefined, length)]);
        expectClose(whole, expected(length), 1e-13);

        const width = options.complex ? 2 : 1;
        const parts = [...stretches(frames, sizes)].map(([from, to]) =>
          written(stream, to - from, width, (output) =>
            stream.process(values.subarray(2 * bins * from), output, to - from),
          ),
        );
        expect(joined([...parts, written(stream, 0, width, (output) => stream.flush(output, length))])).toEqual(whole);
      }
    };
    const overlapping = framings((frameLength) => frameLength);
    fc.assert(fc.property(overlapping, lengths, sizeLists(4), property), { seed: 2, numRuns: 120 });
  });
});

test.each([3, 33, 40, 90])('the option length cuts or extends the signal to %i, as in istft', (length) => {
  const options = { nFft: 16, hop: 5, center: false, length, precision: 'f64' };
  const spectra = complex(noise(2 * 8 * 9), [8, 9]);
  using stream = createIstft(options);
  const first = stream.process(spectra);
  expect(() => stream.flush(undefined, length + 1)).toThrow(`length must be at most the ${length}`);
  expectClose(joined([first, stream.flush()]), istft(spectra, options).data, 1e-13);
});

test.each(['wasm', 'js'])('with the defaults on %s, blocks of 128 go there and back in f32', (backend) => {
  const signal = Float32Array.from(noise(8191));
  const options = { padEnd: true, backend };
  using analysis = createStft(options);
  using synthesis = createIstft(options);
  expect([analysis.backend, synthesis.backend, analysis.bins]).toEqual([backend, backend, 1025]);
  const frames = [...stretches(signal.length, [128])].map(([from, to]) => analysis.process(signal.subarray(from, to)));
  frames.push(analysis.flush());
  expect([frames[6], frames[7]]).toMatchObject([{ shape: [0, 1025] }, { shape: [1, 1025], dtype: 'complex64' }]);
  expectClose(joined(frames), stft(signal, { ...options, precision: 'f64' }).data, 1e-6);
  const parts = [...frames.map((spectra) => synthesis.process(spectra)), synthesis.flush(undefined, signal.length)];
  for (const { data, shape, dtype } of parts) expect([shape, dtype]).toEqual([[data.length], 'float32']);
  expectClose(joined(parts), signal, 1e-6);
});

test('both entries have the streams', () => {
  expect([asynchronous.createStft, asynchronous.createIstft]).toEqual([createStft, createIstft]);
});

test('a complex stream takes real blocks too, in any form', () => {
  const options = { nFft: 4, complex: true, precision: 'f64' };
  using stream = createStft(options);
  const blocks = [[1, 2], Int16Array.of(3), [], real([4, 5]), Float64Array.of(6)];
  const frames = [...blocks.map((block) => stream.process(block)), stream.flush()];
  expectClose(joined(frames), stft([1, 2, 3, 4, 5, 6], options).data, 1e-15);
});

test('a NaN spoils only the frames and samples that it reaches', () => {
  const options = { nFft: 8, hop: 2 };
  using analysis = createStft(options);
  using synthesis = createIstft(options);
  const { data } = synthesis.process(analysis.process(new Float32Array(64).fill(1).fill(Number.NaN, 0, 1)));
  expect(data[0]).toBeNaN();
  expectClose(data.subarray(8), new Float32Array(data.length - 8).fill(1), 1e-6);
});

test('reset and an empty flush give nothing of the signal before', () => {
  using analysis = createStft({ nFft: 8 });
  using synthesis = createIstft({ nFft: 8 });
  const there = () => synthesis.process(analysis.process(noise(21)));
  const first = there();
  analysis.reset();
  synthesis.reset();
  expect(there()).toEqual(first);
  analysis.reset();
  synthesis.reset();
  expect([analysis.flush().shape, synthesis.flush().shape]).toEqual([[0, 5], [0]]);
});

test('createStft refuses bad input without losing its place', () => {
  expect(() => createStft({ nfft: 8 })).toThrow(/unknown key 'nfft'/);
  expect(() => createStft({ nFft: 8, frameLength: 9 })).toThrow(/frameLength must be at most nFft/);
  expect(() => createStft({ precision: 'f16' })).toThrow(/precision must be one of 'f32', 'f64'/);
  const options = { nFft: 4, hop: 2 };
  const stream = createStft(options);
  const block = Float32Array.of(1, 2, 3);
  const first = stream.process(block);
  const shared = new Float32Array(40);
  expect(() => stream.process(complex([1, 2]))).toThrow(/real, unless the stream is made with complex: true/);
  expect(() => stream.process([[1], [2]])).toThrow(/shape of block/);
  expect(() => stream.process({ data: block, shape: [2], dtype: 'float32' })).toThrow(/block.data must be of length 2/);
  expect(() => stream.process(block, new Float32Array(11))).toThrow(/output must be a Float32Array of at least 12/);
  expect(() => stream.process(block, new Float64Array(12))).toThrow(/output must be a Float32Array/);
  expect(() => stream.process(shared.subarray(0, 3), shared)).toThrow(/output overlaps the input/);
  expect(() => stream.flush(new Float32Array(1))).toThrow(/output must be/);
  expectClose(joined([first, stream.flush()]), stft(block, options).data, 1e-6);
  stream.dispose();
  for (const call of [() => stream.process(block), () => stream.flush(), () => stream.reset()]) {
    expect(call).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
  }
});

test('createIstft refuses bad input without losing its place', () => {
  expect(() => createIstft({ nFft: 8, hop: 8 })).toThrow(/cannot be inverted/);
  expect(() => createIstft({ length: 0 })).toThrow(/length must be an integer of at least 1/);
  const options = { nFft: 4, hop: 2 };
  const stream = createIstft(options);
  const spectra = complex(Float32Array.from(noise(24)), [4, 3]);
  const first = stream.process(spectra);
  const output = new Float32Array(stream.outputLength(4));
  expect(() => stream.process(complex(noise(8), [1, 4]))).toThrow(/shape of spectra must be \[frames, 3\]/);
  expect(() => stream.process(new Float32Array(7))).toThrow(/whole frames of 3 interleaved bins/);
  expect(() => stream.process(new Float64Array(6))).toThrow(/spectra must be a Float32Array/);
  expect(() => stream.process(spectra, output, 5)).toThrow(/frames must be at most the 4/);
  expect(() => stream.process(spectra, output.subarray(0, 7))).toThrow(/output must be a Float32Array of at least 8/);
  expect(() => stream.flush(output, 5)).toThrow(/length must be at least the 6 samples that have been given/);
  expectClose(joined([first, stream.flush(undefined, 7)]), istft(spectra, { ...options, length: 7 }).data, 1e-6);
  stream.dispose();
  expect(() => stream.process(spectra)).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
});
