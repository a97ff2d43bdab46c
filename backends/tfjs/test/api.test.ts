import { createPlan } from '@omnifft/core';
import { tfjsBackend } from '@omnifft/tfjs';
import { planTensors, registerKernels } from '@omnifft/tfjs/tensors';
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { boundFor, held, noise, reference, relativeError, tf, useBackend } from './support.js';

beforeAll(() => useBackend('cpu'));
afterEach(() => vi.restoreAllMocks());

const refusal = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });
const SPEC = { kind: 'fft', shape: [48] };

describe('plans', () => {
  test('a run reads its input at once, and outlives its plan', async () => {
    const before = held();
    const plan = await createPlan(tfjsBackend(tf), SPEC);
    const { input, output } = plan.buffers();
    const signal = noise(96);
    const exact = reference(SPEC)(signal);
    input.write(signal);
    const pending = [plan.run(signal), plan.run(input, output).then(() => exact), output.read()];
    signal.fill(0);
    plan.dispose();
    for (const result of await Promise.all(pending)) expect(relativeError(result, exact)).toBeLessThan(boundFor(SPEC));
    expect(held()).toEqual(before);
  });

  test('one TensorFlow.js is one backend, whose plans share their buffers', async () => {
    using forward = await createPlan(tfjsBackend(tf), SPEC);
    using inverse = await createPlan(tfjsBackend(tf), { ...SPEC, kind: 'ifft' });
    const spectrum = await forward.run(noise(96), forward.buffers().output);
    expect(relativeError(await inverse.run(spectrum), noise(96))).toBeLessThan(2 * boundFor(SPEC));
  });

  test('an aborted run rejects with the reason', async () => {
    using plan = await createPlan(tfjsBackend(tf), SPEC);
    const [before, controller] = [held(), new AbortController()];
    const running = plan.run(noise(96), undefined, { signal: controller.signal });
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    expect(held()).toEqual(before);
  });

  test.each([
    ['Array buffer allocation failed', 'TOO_LARGE'],
    ['Device is lost', 'DEVICE_LOST'],
    ['something else', 'BACKEND_UNAVAILABLE'],
  ])('a kernel or a read that fails with "%s" gives %s and leaks nothing', async (message, code) => {
    using plan = await createPlan(tfjsBackend(tf), SPEC);
    const before = held();
    vi.spyOn(tf.getKernel('Sub', 'cpu'), 'kernelFunc').mockImplementationOnce(() => {
      throw new Error(message);
    });
    await expect(plan.run(noise(96))).rejects.toEqual(refusal(code, message));
    vi.spyOn(tf.backend(), 'read').mockRejectedValueOnce(new Error(message));
    await expect(plan.run(noise(96))).rejects.toEqual(refusal(code, message));
    expect(held()).toEqual(before);
  });

  test('a TensorFlow.js that cannot do the work is refused with the reason', async () => {
    await expect(createPlan(tfjsBackend({}), SPEC)).rejects.toEqual(
      refusal('INVALID_ARGUMENT', 'TensorFlow.js module'),
    );
    const partial = { ...tf, getKernel: (name, backend) => name !== 'GatherV2' && tf.getKernel(name, backend) };
    await expect(createPlan(tfjsBackend(partial), SPEC)).rejects.toEqual(refusal('BACKEND_UNAVAILABLE', 'GatherV2'));
    vi.spyOn(tf.backend(), 'floatPrecision').mockReturnValue(16);
    await expect(createPlan(tfjsBackend(tf), SPEC)).rejects.toEqual(refusal('BACKEND_UNAVAILABLE', '16 bits'));
  });

  test('only kernels that tfjs-node registers are run', async () => {
    using plan = await createPlan(tfjsBackend(tf), { kind: 'rfft', shape: [6, 64], outputStrides: [70, 2] });
    const { input, output } = plan.buffers();
    const { kernelNames } = await tf.profile(() => plan.run(input, output).then(() => undefined));
    // Checked against tfjs-node's src/register_all_kernels.ts.
    const registered = 'Add AddN BatchMatMul Concat GatherV2 Identity Multiply Reshape Select Slice Sub Transpose';
    expect(registered.split(' ')).toEqual(expect.arrayContaining(kernelNames));
    expect(kernelNames).toContain('Select');
  });
});

describe('tensor plans', () => {
  test('a plan made inside tidy survives it, and so does the plan of its gradient', () => {
    const before = held();
    const slopeOf = (plan) => tf.grad((x) => plan.run(x))(tf.ones([48, 2]), tf.ones([48, 2]));
    const plan = tf.tidy(() => {
      const made = planTensors(tf, SPEC);
      slopeOf(made);
      return made;
    });
    const slope = () => slopeOf(plan).dataSync()[0];
    expect(tf.tidy(slope)).toBeCloseTo(48, 4);
    plan.dispose();
    plan.dispose();
    expect(() => tf.tidy(slope)).toThrow(refusal('DISPOSED', 'plan'));
    expect(held()).toEqual(before);
  });

  test('the gradient of a gradient is the transform again', () => {
    const spec = { kind: 'rfft', shape: [34] };
    using plan = planTensors(tf, spec);
    const signal = noise(34);
    const twice = tf.tidy(() => {
      const once = (weights) => tf.grad((x) => plan.run(x))(tf.zeros([34]), weights);
      return tf
        .grad(once)(tf.zeros([18, 2]), tf.tensor(signal))
        .dataSync();
    });
    expect(relativeError(twice, reference(spec)(signal))).toBeLessThan(boundFor(spec));
  });

  test('a row of the batch adds one zero to the tables at most, and powers of two need no gather', () => {
    const explained = (spec) => {
      using plan = planTensors(tf, spec);
      return plan.explain();
    };
    const tableBytes = (rows) =>
      Number(/(\d+) bytes of tables/.exec(explained({ kind: 'rfft', shape: [rows, 400], axes: [1] }))[1]);
    expect(tableBytes(202) - tableBytes(2)).toBeLessThanOrEqual(200 * 4);
    expect(explained({ kind: 'fft', shape: [3, 4096], axes: [1] })).not.toContain('gather');
  });

  test('wrong arguments are named', () => {
    using plan = planTensors(tf, SPEC);
    using split = planTensors(tf, { ...SPEC, layout: 'split' });
    tf.tidy(() => {
      const [x, gone] = [tf.zeros([48]), tf.zeros([48, 2])];
      gone.dispose();
      expect(() => plan.run(x)).toThrow(refusal('INVALID_ARGUMENT', 'shape [48, 2]; received float32 of shape [48]'));
      expect(() => plan.run(tf.complex(x, x))).toThrow(refusal('INVALID_ARGUMENT', 'tf.real(z)'));
      expect(() => plan.run(noise(96))).toThrow(refusal('INVALID_ARGUMENT', 'Float32Array(96)'));
      expect(() => plan.run(gone)).toThrow(refusal('DISPOSED', 'input'));
      expect(() => split.run(x)).toThrow(refusal('INVALID_ARGUMENT', '{ re, im }'));
    });
    expect(() => planTensors(tf, { ...SPEC, inputStrides: [2] })).toThrow(refusal('INVALID_ARGUMENT', 'inputStrides'));
    expect(() => planTensors(tf, { kind: 'fft', shape: [2 ** 23 + 1] })).toThrow(refusal('TOO_LARGE', '67108864'));
    expect(() => planTensors(undefined, SPEC)).toThrow(refusal('INVALID_ARGUMENT', 'tf must be'));
  });
});

describe('registered kernels', () => {
  const transformed = (shape) => tf.spectral.fft(tf.complex(tf.ones(shape), tf.zeros(shape)));

  test('take empty tensors and single values', () => {
    onTestFinished(registerKernels(tf));
    tf.tidy(() => {
      expect(transformed([0, 8]).shape).toEqual([0, 8]);
      expect([...transformed([1]).dataSync()]).toEqual([1, 0]);
      expect([...transformed([2, 1]).dataSync()]).toEqual([1, 0, 1, 0]);
    });
  });

  test('keep a bounded number of plans', () => {
    onTestFinished(registerKernels(tf));
    const heldAfter = (from, to) => {
      for (let rows = from; rows < to; rows++) tf.tidy(() => void transformed([rows, 8]));
      return held();
    };
    expect(heldAfter(1, 20)).toEqual(heldAfter(20, 60));
  });
});
