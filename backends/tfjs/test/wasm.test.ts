import { planTensors, registerKernels } from '@omnifft/tfjs/tensors';
import { beforeAll, expect, test } from 'vitest';
import { testConformance } from './conformance-suite.js';
import { boundFor, noise, relativeError, tf, useBackend } from './support.js';
import { SPECS, testTensors } from './tensor-suite.js';

beforeAll(() => useBackend('wasm'));

testConformance({ step: (group) => (group === 'strategies' ? 3 : 1), maxLength: 2 ** 15 });
testTensors(SPECS);

test('constant signals, whose rounding errors line up, stay within the bound', () => {
  const levels = noise(50, 999);
  for (const length of [...Array.from({ length: 63 }, (_, step) => step + 2), 225, 256, 2197, 3721]) {
    const spec = { kind: 'fft', shape: [levels.length, length], axes: [1], realInput: true };
    using plan = planTensors(tf, spec);
    const spectra = tf.tidy(() => plan.run(tf.outerProduct(levels, tf.ones([length]))).dataSync());
    for (const [row, level] of levels.entries()) {
      const exact = new Float64Array(2 * length).fill(level * length, 0, 1);
      const spectrum = spectra.subarray(2 * length * row, 2 * length * (row + 1));
      expect(relativeError(spectrum, exact), `length ${length}`).toBeLessThan(boundFor(spec));
    }
  }
});

test('there are no kernels to register without complex tensors', () => {
  expect(() => registerKernels(tf)).toThrow(expect.objectContaining({ code: 'UNSUPPORTED' }));
  expect(tf.getKernel('FFT', 'wasm')).toBeUndefined();
});

test('a product of over a million rows is taken in pieces', () => {
  const rows = 2 ** 20 + 3;
  const spec = { kind: 'fft', shape: [rows, 2], axes: [1], layout: 'split', realInput: true };
  using plan = planTensors(tf, spec);
  const signal = noise(2 * rows);
  const spectrum = tf.tidy(() => plan.run(tf.tensor(signal, spec.shape)).re.dataSync());
  const exact = signal.map((value, at) => (at % 2 ? signal[at - 1] - value : value + signal[at + 1]));
  expect(relativeError(spectrum, exact)).toBe(0);
});
