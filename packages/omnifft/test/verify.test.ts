import { createPlan, createPlanSync } from '@omnifft/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { forgetWisdom, plan, planSync, registerBackend } from '../src/index.js';
import { HOPELESS, simulated, UNBEATABLE } from './simulated.js';
import { noise } from './support.js';

const verify = true;
const failure = expect.objectContaining({ code: 'UNSUPPORTED', message: expect.stringMatching(/failed verification/) });

/** A fault that changes one value of the output. */
function spoilOne(arrays) {
  const output = arrays.at(-1);
  output[output.length >> 1] += 1 + Math.abs(output[output.length >> 1]);
}

const SPECS = [
  { kind: 'fft', shape: [8] },
  { kind: 'rfft', shape: [4, 1009], precision: 'f64' },
  { kind: 'ifft', shape: [3000], layout: 'split' },
  { kind: 'dct', shape: [50], outputStrides: [2] },
  { kind: 'convolve', shape: [300], kernelShape: [300], mode: 'valid' },
  { kind: 'istft', shape: [5000], nFft: 256 },
  { kind: 'poisson', shape: [64, 48], spacing: 1e80, precision: 'f64' },
  { kind: 'polymul', shape: [1500], modulus: 12289 },
];

test.each(SPECS)('a right plan of %j is handed over, and a wrong one is refused and freed', async (spec) => {
  for (const backend of ['js', 'wasm', simulated('right')]) {
    expect((await plan(spec, { backend, verify })).explain()).toContain('verified:');
  }
  const wrong = simulated('wrong', { after: spoilOne });
  await expect(plan(spec, { backend: wrong, verify })).rejects.toEqual(failure);
  expect(wrong.counts).toMatchObject({ compiled: 1, disposed: 1 });
  expect((await plan(spec, { backend: wrong })).explain()).not.toContain('verified:');
});

test.each([
  ['a NaN', (arrays) => arrays.at(-1).fill(Number.NaN, 7, 8)],
  ['nothing written', (arrays) => arrays.at(-1).fill(0)],
  ['half precision', (arrays) => arrays.at(-1).set(arrays.at(-1).map((value) => value * (1 + 2 ** -11)))],
])('%s is caught without await, and by core alone', async (_, after) => {
  const wrong = simulated('wrong', { after, capabilities: { synchronous: true } });
  const spec = { kind: 'fft', shape: [2048] };
  expect(() => planSync(spec, { backend: wrong, verify })).toThrow(failure);
  expect(() => createPlanSync(wrong, spec, { verify })).toThrow(failure);
  await expect(createPlan(wrong, spec, { verify })).rejects.toEqual(failure);
});

test('a sum that happens to cancel is no fault', () => {
  // With one output, some of these lengths give a result that is far smaller than its terms.
  for (let length = 100; length < 160; length++) {
    planSync(
      { kind: 'correlate', shape: [length], kernelShape: [length], mode: 'valid' },
      { backend: 'js', verify },
    ).dispose();
  }
});

test("under 'auto' a wrong plan goes to the next backend, and the caller is told", async () => {
  const traits = { costs: { ...UNBEATABLE, cachesBuilds: true }, after: spoilOne };
  registerBackend(simulated('favourite', traits));
  onTestFinished(() => {
    traits.costs = HOPELESS;
  });
  const [spec, onFallback] = [{ kind: 'rfft', shape: [4096] }, vi.fn()];
  expect((await plan(spec)).backend).toBe('favourite');
  const verified = await plan(spec, { verify, onFallback });
  expect(verified.backend).toBe('wasm');
  expect(verified.explain()).toMatch(/favourite is out \(the plan failed verification/);
  expect(onFallback.mock.calls).toEqual([[{ from: 'favourite', to: 'wasm', error: failure }]]);
});

test('a plan in chunks, a shared plan and a measured plan are verified too', async () => {
  onTestFinished(forgetWisdom);
  const spec = { kind: 'fft', shape: [128, 128] };
  for (const optionsWith of [
    (backend) => ({ backend, memoryLimit: 2 ** 17 }),
    (backend) => ({ backend: ['js', backend] }),
  ]) {
    expect((await plan(spec, { ...optionsWith(simulated('right')), verify })).explain()).toMatch(/verified:.*chunks/s);
    const wrong = simulated('wrong', { after: spoilOne });
    await expect(plan(spec, { ...optionsWith(wrong), verify })).rejects.toEqual(failure);
    expect(wrong.counts.disposed).toBe(wrong.counts.compiled);
  }
  expect(planSync(spec, { effort: 'measure', timeLimit: 0, verify }).explain()).toContain('verified:');
});

test("verifying leaves the plan's results and buffers as they would be", () => {
  const spec = { kind: 'rfft', shape: [4096], precision: 'f64' };
  const [verified, plain] = [planSync(spec, { verify }), planSync(spec)];
  expect(Object.values(verified.buffers()).flatMap(({ view }) => view.some((value) => value !== 0))).toEqual([
    false,
    false,
  ]);
  expect(verified.runSync(noise(4096))).toEqual(plain.runSync(noise(4096)));
});

test('what cannot be verified is refused, and so is a verify that is no flag', async () => {
  const tooLarge = createPlan(simulated('alone'), { kind: 'fft', shape: [2 ** 18, 4], axes: [1] }, { verify });
  await expect(tooLarge).rejects.toMatchObject({ code: 'TOO_LARGE', message: expect.stringContaining('to verify') });
  expect(() => planSync({ kind: 'fft', shape: [4] }, { verify: 'yes' })).toThrow(/verify must be true or false/);
});
