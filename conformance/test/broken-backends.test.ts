import { runConformance } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { expect, test } from 'vitest';
import { replaceRoots, withRun, wrapped } from './wrappers.js';

/** The checks that catch a backend on the cases with this name, all of which the sound backend passes. */
async function caughtBy(backend, name, precision = 'f64') {
  const filter = (info) => info.name === name && info.precision === precision;
  expect((await runConformance(js, { filter })).passed, name).toBe(true);
  const { cases } = await runConformance(backend, { filter });
  return [...new Set(cases.flatMap(({ failure }) => failure?.check ?? []))];
}

const afterEachRun = (corrupt) =>
  withRun(js, () => (input, output, transform) => {
    transform();
    corrupt(input, output);
  });

test('wrong sign', async () => {
  // The transform with the other sign is this one with its bins in reverse.
  const backend = afterEachRun((_, output) => {
    const spectrum = output.slice();
    for (let at = 2; at < output.length; at += 2) output.set(spectrum.subarray(at, at + 2), output.length - at);
  });
  expect(await caughtBy(backend, 'fft 3')).toEqual(['accuracy']);
  expect(await caughtBy(backend, 'fft 45: impulses')).toEqual(['accuracy']);
  expect(await caughtBy(backend, 'fft 45: shift')).toEqual(['accuracy']);
  expect(await caughtBy(backend, 'fft 45: linearity')).toEqual([]);
  expect(await caughtBy(backend, 'fft 45: Parseval')).toEqual([]);
});

test.each([
  ['f32', 2 ** 20],
  ['f64', 2 ** 40],
])('sloppy twiddles in %s: angles short by one part in %i', async (precision, parts) => {
  const sloppy = ({ order, exponent: [{ offset, terms }, other] }) => {
    const factor = Math.ceil(parts / order);
    const scaled = { offset: offset * factor, terms: terms.map((term) => ({ ...term, stride: term.stride * factor })) };
    return { op: 'root', order: order * factor + 1, exponent: [scaled, other] };
  };
  const backend = wrapped(js, { rewrite: (plan) => replaceRoots(plan, sloppy) });
  const { cases } = await runConformance(backend, {
    filter: (info) => info.name === 'fft 256' && info.precision === precision,
  });
  expect(cases).toMatchObject([{ passed: false, failure: { check: 'accuracy' } }]);
  expect(cases[0].error).toBeLessThan(10 / parts);
});

test('f64 input rounded to f32', async () => {
  const backend = withRun(js, () => (input, _, transform) => {
    const original = input.slice();
    input.set(Float32Array.from(input));
    transform();
    input.set(original);
  });
  expect(await caughtBy(backend, 'fft 64')).toEqual(['accuracy']);
});

test('a gain a few roundings too high', async () => {
  const backend = afterEachRun((_, output) => output.set(output.map((value) => value * (1 + 2 ** -49))));
  expect(await caughtBy(backend, 'fft 16')).toEqual(['accuracy']);
  expect(await caughtBy(backend, 'rfft 16: Parseval')).toEqual(['accuracy']);
});

test('a bias', async () => {
  const backend = afterEachRun((_, output) => output.set(output.map((value) => value + 1e-13)));
  expect(await caughtBy(backend, 'fft 16: linearity')).toEqual(['accuracy']);
});

test('repeated row', async () => {
  const rowScalars = 2 * 32;
  const backend = afterEachRun((_, output) => output.copyWithin(-rowScalars, -2 * rowScalars, -rowScalars));
  expect(await caughtBy(backend, 'fft 33x32 axes=[1]')).toEqual(['accuracy']);
});

test('a row that leaks into the next', async () => {
  const rowScalars = 2 * 64;
  const backend = afterEachRun((_, output) => {
    output[2 * rowScalars] += 0 * output[rowScalars];
  });
  expect(await caughtBy(backend, 'fft 5x64 axes=[1]: NaN and Infinity in one row')).toEqual(['propagation']);
});

test('NaN flushed to zero', async () => {
  const backend = afterEachRun((_, output) => output.set(output.map((value) => value || 0)));
  expect(await caughtBy(backend, 'rfft 5x64 axes=[1]: NaN and Infinity in one row')).toEqual(['propagation']);
});

test.each([
  ['before', () => -1],
  ['after', (output) => output.length],
])('stray write %s the output', async (_, positionIn) => {
  const backend = afterEachRun((_, output) => {
    new Float64Array(output.buffer)[output.byteOffset / 8 + positionIn(output)] = 0;
  });
  expect(await caughtBy(backend, 'rfft 10')).toEqual(['guard-zones']);
});

test('stray write in the gaps of a strided output', async () => {
  const backend = withRun(js, () => (_, output, transform) => {
    output.fill(0);
    transform();
  });
  expect(await caughtBy(backend, 'fft 64')).toEqual([]);
  expect(await caughtBy(backend, 'fft 64 outputStrides=[3] outputOffset=2')).toEqual(['guard-zones']);
});

test('changed input', async () => {
  const backend = afterEachRun((input) => input.fill(0, 1, 2));
  expect(await caughtBy(backend, 'irfft 16')).toEqual(['input-preserved']);
  expect(await caughtBy(backend, 'irfft 256: resident to resident')).toEqual(['input-preserved']);
});

test('stale scratch', async () => {
  const backend = withRun(js, () => {
    let padding = 0;
    return (input, output, transform) => {
      transform();
      output[5] += 0 * padding;
      padding = input[0];
    };
  });
  expect(await caughtBy(backend, 'fft 47')).toEqual(['poison']);
});

test('an element never written', async () => {
  // The skipped scalar is the imaginary part of DC. It should be zero, so a zeroed output would hide the fault.
  const backend = withRun(js, () => (_, output, transform) => {
    const before = output[1];
    transform();
    output[1] = before;
  });
  expect(await caughtBy(backend, 'rfft 16')).toEqual(['poison']);
});

test('a read past the input', async () => {
  const backend = afterEachRun((input, output) => {
    output[0] += 0 * new Float64Array(input.buffer)[input.byteOffset / 8 + input.length];
  });
  expect(await caughtBy(backend, 'fft 7')).toEqual(['poison']);
});

test('the imaginary part of DC not ignored', async () => {
  const backend = afterEachRun((input, output) => {
    output[0] += 0 * input[1];
  });
  expect(await caughtBy(backend, 'irfft 3x8 axes=[1]: imaginary parts of DC and Nyquist')).toEqual(['poison']);
});

test('wrong only in place', async () => {
  const backend = withRun(js, () => (_, output, transform) => {
    output[0] = 0;
    transform();
  });
  expect(await caughtBy(backend, 'fft 45')).toEqual([]);
  expect(await caughtBy(backend, 'fft 45: host in place')).toEqual(['accuracy']);
});

test('resident buffers that start dirty', async () => {
  const around = (program) => ({
    resident(port) {
      const array = program.resident(port);
      array.view[3] = 1;
      return array;
    },
  });
  const name = 'rfft 200: resident buffers start as zeros, and are read by copy';
  expect(await caughtBy(wrapped(js, { around }), name)).toEqual(['contract']);
});

test('a run that throws', async () => {
  const backend = afterEachRun(() => {
    throw new RangeError('out of bounds');
  });
  expect(await caughtBy(backend, 'fft 8')).toEqual(['exception']);
});
