import { planTensors, registerKernels } from '@omnifft/tfjs/tensors';
import { expect, onTestFinished, test, vi } from 'vitest';
import { boundFor, held, noise, reference, relativeError, tf } from './support.js';

/** Each has its own mix of transposes, slices, gathers that repeat a value, and guards. */
export const SPECS = [
  { kind: 'rfft', shape: [3, 64], axes: [1], layout: 'split' },
  { kind: 'fft', shape: [2, 97], axes: [1], layout: 'split' },
  { kind: 'irfft', shape: [6, 45], norm: 'ortho' },
  { kind: 'fft', shape: [1] },
  { kind: 'fft', shape: [512] },
  { kind: 'ifft', shape: [107, 2], axes: [0] },
  { kind: 'rfft', shape: [2, 67], axes: [-1], norm: 'forward' },
  { kind: 'irfft', shape: [3, 12], axes: [1], layout: 'split' },
  { kind: 'hfft', shape: [34] },
  { kind: 'ihfft', shape: [5, 3, 6], axes: [2, 0] },
  { kind: 'fft', shape: [2, 35], realInput: true },
  { kind: 'ifft', shape: [2, 3, 2, 3, 2, 2, 3], axes: [0, 3, 6] },
];

/** A random array for one side of a plan: interleaved on the host, and as the tensors that the plan passes. */
function sample(spec, side, seed) {
  const realSide = { rfft: 'input', ihfft: 'input', irfft: 'output', hfft: 'output' }[spec.kind];
  const isReal = side === realSide || (side === 'input' && spec.realInput);
  const shape = [...spec.shape];
  const halved = (shape.length + (spec.axes?.at(-1) ?? -1)) % shape.length;
  if (realSide && !isReal) shape[halved] = (shape[halved] >> 1) + 1;
  const values = noise(tf.util.sizeFromShape(shape) * (isReal ? 1 : 2), seed);
  if (isReal || spec.layout !== 'split') return { values, parts: [tf.tensor(values, isReal ? shape : [...shape, 2])] };
  const partOf = (part) => values.filter((_, at) => at % 2 === part);
  return { values, parts: [tf.tensor(partOf(0), shape), tf.tensor(partOf(1), shape)] };
}

function apply(plan, [re, im]) {
  const result = plan.run(im ? { re, im } : re);
  return result instanceof tf.Tensor ? [result] : [result.re, result.im];
}

async function interleaved(parts) {
  const arrays = await Promise.all(parts.map((part) => part.data()));
  return Array.from(
    { length: parts.length * parts[0].size },
    (_, at) => arrays[at % parts.length][Math.floor(at / parts.length)],
  );
}

/** Σ part·weight, with a gradient of its own, since tfjs-core alone registers none. */
function weighted(parts, weights) {
  return tf.customGrad(() => ({
    value: tf.addN(
      parts.map((part, place) => tf.sum(tf.mul(tf.reshape(part, [-1]), tf.reshape(weights[place], [-1])))),
    ),
    gradFunc: () => weights.map((weight) => tf.clone(weight)),
  }))(...parts);
}

export function testTensors(specs) {
  test.each(specs)('values and gradients, with no leak: %j', async (spec) => {
    const before = held();
    const plan = planTensors(tf, spec);
    const [input, weights] = [sample(spec, 'input', 1234), sample(spec, 'output', 5678)];
    const output = apply(plan, input.parts);
    const gradient = tf.grads((...parts) => weighted(apply(plan, parts), weights.parts))(input.parts);

    const exact = reference(spec);
    expect(output.map(({ shape }) => shape)).toEqual(weights.parts.map(({ shape }) => shape));
    expect(relativeError(await interleaved(output), exact(input.values))).toBeLessThan(boundFor(spec));
    const derivatives = Array.from(input.values, (_, at) => {
      const response = exact(new Float64Array(input.values.length).fill(1, at, at + 1));
      return response.reduce((total, value, bin) => total + value * weights.values[bin], 0);
    });
    expect(relativeError(await interleaved(gradient), derivatives)).toBeLessThan(boundFor(spec));

    tf.dispose([input.parts, weights.parts, output, gradient]);
    plan.dispose();
    expect(held()).toEqual(before);
  });

  test('neither a transform nor its gradient reads a tensor back', () => {
    using plan = planTensors(tf, { kind: 'fft', shape: [2048] });
    const reads = [vi.spyOn(tf.engine(), 'read'), vi.spyOn(tf.engine(), 'readSync')];
    onTestFinished(() => vi.restoreAllMocks());
    tf.tidy(() => {
      const x = tf.ones([2048, 2]);
      expect(tf.grad((input) => plan.run(input))(x, x).shape).toEqual([2048, 2]);
    });
    for (const read of reads) expect(read).not.toHaveBeenCalled();
  });
}

export function testKernels() {
  test('the registered kernels serve tf.spectral and tf.signal.stft, and leave nothing behind', async () => {
    const [before, former] = [held(), tf.getKernel('FFT', tf.getBackend())];
    const spec = { shape: [2, 3, 60], axes: [2] };
    const [signal, complex] = [noise(400), noise(720)];
    const run = () => {
      const [re, im] = tf.unstack(tf.tensor(complex, [...spec.shape, 2]), 3);
      const [z, x] = [tf.complex(re, im), tf.tensor(signal)];
      return [
        tf.spectral.fft(z),
        tf.spectral.ifft(z),
        tf.signal.stft(x, 64, 32),
        tf.spectral.irfft(tf.spectral.rfft(x)),
      ];
    };
    const builtIn = tf.tidy(() => tf.signal.stft(tf.tensor(signal), 64, 32));

    const restore = registerKernels(tf);
    onTestFinished(restore);
    expect(registerKernels(tf)).toBe(restore);
    const { result, kernelNames } = await tf.profile(() => tf.tidy(run));
    expect(kernelNames).toContain('BatchMatMul');
    expect(result.map(({ shape }) => shape)).toEqual([spec.shape, spec.shape, builtIn.shape, [1, 400]]);
    const [forward, inverse, frames, roundTrip] = await Promise.all(result.map((tensor) => tensor.data()));
    expect(relativeError(forward, reference({ ...spec, kind: 'fft' })(complex))).toBeLessThan(boundFor(spec));
    expect(relativeError(inverse, reference({ ...spec, kind: 'ifft' })(complex))).toBeLessThan(boundFor(spec));
    expect(relativeError(roundTrip, signal)).toBeLessThan(2 * boundFor({ shape: [400] }));
    // The built-in kernel on a GPU is only as good as the driver's sine.
    expect(relativeError(frames, await builtIn.data())).toBeLessThan(1e-3);

    tf.dispose([result, builtIn]);
    restore();
    expect(tf.getKernel('FFT', tf.getBackend())).toBe(former);
    expect(held()).toEqual(before);
  });
}
