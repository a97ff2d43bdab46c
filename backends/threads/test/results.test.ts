import { createPlan, createPlanSync } from '@omnifft/core';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';
import { describe, expect, test } from 'vitest';
import { isSame, LARGE, noise, prepared, reference, SMALL } from './support.js';

test.each([
  ['a line in passes', { kind: 'fft', shape: [2 ** 18] }],
  ['a line in two factors', { kind: 'fft', shape: [2 ** 20] }],
  ['a line in six steps', { kind: 'ifft', shape: [2 ** 21] }],
  ['a line with ragged vectors', { kind: 'fft', shape: [3 ** 11], precision: 'f64' }],
  ['a prime', { kind: 'fft', shape: [131101] }],
  ['a real line', { kind: 'rfft', shape: [2 * 5 ** 8] }],
  ['an odd real line', { kind: 'irfft', shape: [3 ** 12] }],
  // Each row must have enough instructions to be split among five workers, even where multiply-adds are fused.
  ['a few long rows', { kind: 'fft', shape: [3, 3 * 7 ** 6], axes: [1] }],
  ['many prime rows', { kind: 'fft', shape: [301, 1009], axes: [1] }],
  ['many tiny rows', { kind: 'fft', shape: [300001, 6], axes: [1] }],
  ['long columns', { kind: 'fft', shape: [20000, 13], axes: [0] }],
  ['two axes', { kind: 'rfft', shape: [750, 1001], precision: 'f64' }],
  ['three axes', { kind: 'fft', shape: [63, 70, 81] }],
  ['three axes with no tiles', { kind: 'fft', shape: [63, 70, 81] }, { strategy: 'stockham' }],
])('%s has the bits of its undivided plan, on any number of workers', async (_, spec, options = {}) => {
  const { signal, expected } = reference(spec, options);
  for (const count of [1, 2, 5]) {
    const plan = await createPlan(threads, spec, { ...options, threads: count });
    expect(plan.explain()).toContain(`threads: ${count} worker`);
    expect(isSame(await plan.run(signal), expected)).toBe(true);
    plan.dispose();
  }
});

describe('large operands', () => {
  test.each([LARGE, { kind: 'fft', shape: [2 ** 21] }])('may be in place: $shape', async (spec) => {
    const { plan, input, signal, expected } = await prepared(spec);
    await plan.run(input, input);
    expect(isSame(input.view, expected)).toBe(true);
    expect(isSame(await plan.run(signal, signal), expected)).toBe(true);
    plan.dispose();
  });

  test('may be split and strided, and keep their gaps', async () => {
    const gaps = { inputStrides: [-4200, 2], inputOffset: 4200 * 1099, outputStrides: [4200, -2], outputOffset: 4100 };
    const spec = { kind: 'fft', shape: [1100, 2048], axes: [1], layout: 'split', ...gaps };
    const pair = (seed) => ({
      re: noise(Float32Array, 4200 * 1100, seed),
      im: noise(Float32Array, 4200 * 1100, -seed),
    });
    const [plan, check] = [await createPlan(threads, spec), createPlanSync(wasm, spec)];
    const [actual, expected] = [await plan.run(pair(1), pair(2)), check.runSync(pair(1), pair(2))];
    expect([isSame(actual.re, expected.re), isSame(actual.im, expected.im)]).toEqual([true, true]);
    plan.dispose();
    check.dispose();
  });

  test('are refused if they are transferred away in mid-run', async () => {
    const { plan, signal } = await prepared(LARGE);
    const output = new Float32Array(signal.length);
    const running = plan.run(signal, output);
    structuredClone(output, { transfer: [output.buffer] });
    await expect(running).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    plan.dispose();
  });
});

describe('runs that overlap', () => {
  test('each read their host input before returning', async () => {
    const { plan, signal, expected } = await prepared(LARGE);
    const reused = signal.slice();
    const runs = [0, 1, 2].map(() => {
      reused.set(signal);
      const running = plan.run(reused);
      reused.fill(Number.NaN);
      return running;
    });
    expect((await Promise.all(runs)).map((result) => isSame(result, expected))).toEqual([true, true, true]);
    plan.dispose();
  });

  test('use resident buffers in the order of the calls', async () => {
    const { plan, input, output, expected } = await prepared(LARGE);
    const small = await createPlan(threads, SMALL);
    const [, , read, firstRow] = await Promise.all([
      plan.run(input, output),
      input.write(new Float32Array(expected.length)),
      output.read(),
      small.run(output),
      plan.run(input, output),
    ]);
    expect(isSame(read, expected)).toBe(true);
    expect(isSame(firstRow, await small.run(expected.subarray(0, 2048)))).toBe(true);
    expect(output.view.every((value) => value === 0)).toBe(true);
    plan.dispose();
  });

  test('do not make small work wait for large', async () => {
    const [large, small] = [await prepared(LARGE), await prepared(SMALL)];
    const running = large.plan.run(large.signal);
    small.plan.run(small.input, small.output);
    expect(isSame(small.output.view, small.expected)).toBe(true);
    expect(isSame(await running, large.expected)).toBe(true);
    large.plan.dispose();
  });

  test('finish though their plan is disposed and another takes its place', async () => {
    const { plan, signal, expected } = await prepared(LARGE);
    const runs = [plan.run(signal), plan.run(signal)];
    plan.dispose();
    const next = await createPlan(threads, { ...LARGE, kind: 'ifft' });
    next.buffers().input.view.fill(Number.NaN);
    expect((await Promise.all(runs)).map((result) => isSame(result, expected))).toEqual([true, true]);
    next.dispose();
  });
});

test('memoryLimit counts the scratch of every worker', async () => {
  const spec = { kind: 'fft', shape: [1024, 1024] };
  const needed = (count) =>
    createPlan(threads, spec, { threads: count, memoryLimit: 1 }).catch(({ message }) => Number(/\d+/.exec(message)));
  const [one, four] = [await needed(1), await needed(4)];
  expect(four).toBeGreaterThan(one);
  await expect(createPlan(threads, spec, { threads: 4, memoryLimit: one })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  });
  (await createPlan(threads, spec, { threads: 1, memoryLimit: one })).dispose();
});
