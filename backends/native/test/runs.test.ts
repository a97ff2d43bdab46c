import { createPlan } from '@omnifft/core';
import { beforeAll, describe, expect, test } from 'vitest';
import { native } from '../src/index.js';
import { AVX_512 } from '../src/instruction-set.js';
import { byWasm, isSame, NO_COMPILER, nativeWith, noise, relativeError } from './support.js';

const shared = (length) => new Float32Array(new SharedArrayBuffer(4 * length));
const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

describe.skipIf(NO_COMPILER)("on the caller's thread", () => {
  const spec = { kind: 'fft', shape: [16, 48] };
  const input = noise(new Float32Array(1536));
  let plan: ReturnType<typeof createPlan>;
  let expected: Float32Array;
  beforeAll(async () => {
    plan = await createPlan(native, spec, { threads: 2 });
    expected = plan.runSync(input);
  });

  test('small work stays there', () => {
    expect(plan.explain()).toContain("threads: the caller's");
    expect(relativeError(expected, byWasm(spec, input))).toBeLessThan(1e-6);
  });

  test.each([-1535, -1, 0, 3, 1535])('an output may start %i values from its input', (shift) => {
    const memory = new Float32Array(3 * 1536);
    memory.set(input, 1536);
    const output = plan.runSync(memory.subarray(1536, 3072), memory.subarray(1536 + shift, 3072 + shift));
    expect(output).toEqual(expected);
  });

  test('two SharedArrayBuffers may be the same memory', () => {
    const array = shared(1536);
    array.set(input);
    expect(isSame(plan.runSync(array, new Float32Array(structuredClone(array.buffer))), expected)).toBe(true);
  });

  test('an array that misreports its length never reaches C', () => {
    const short = Object.defineProperties(new Float32Array(4), {
      length: { value: 1536 },
      byteLength: { value: 6144 },
    });
    expect(() => plan.runSync(short)).toThrow(/must hold 6144 bytes.*it holds 16/);
    expect(() => plan.runSync(input, short)).toThrow(/must hold 6144 bytes.*it holds 16/);
  });

  test('a resident array cannot be detached', () => {
    const buffers = plan.buffers();
    buffers.input.write(input);
    expect(() => detach(buffers.input.view)).toThrow();
    expect(plan.runSync(buffers.input, buffers.output).read()).toEqual(expected);
  });

  test('a plan outlives the disposal of another with the same code', async () => {
    (await createPlan(native, spec)).dispose();
    expect(plan.runSync(input)).toEqual(expected);
  });

  test('a stage that cannot fill a wide vector takes a narrower one', async () => {
    const wide = nativeWith({ instructionSet: AVX_512 });
    const lanesOf = async (length) =>
      [...(await createPlan(wide, { kind: 'fft', shape: [length] })).explain().matchAll(/(\d+) lanes/g)].map(
        ([, lanes]) => Number(lanes),
      );
    expect([await lanesOf(16), await lanesOf(64), await lanesOf(256)]).toEqual([
      [4, 4],
      [8, 8],
      [16, 16],
    ]);
  });
});

describe.skipIf(NO_COMPILER).each([
  ['one long transform', { kind: 'fft', shape: [2 ** 20] }],
  ['two axes', { kind: 'fft', shape: [1024, 1024] }],
])('with threads, %s', (_, spec) => {
  const length = 2 ** 21;
  const input = noise(new Float32Array(length));
  const newPlan = () => createPlan(native, spec, { threads: 2 });
  let plan: ReturnType<typeof createPlan>;
  let expected: Float32Array;
  beforeAll(async () => {
    plan = await newPlan();
    expected = (await createPlan(native, spec)).runSync(input);
  });

  test('gives the same bits as one thread', async () => {
    expect(plan.explain()).toMatch(/threads: \d, off the event loop/);
    expect(relativeError(expected, byWasm(spec, input))).toBeLessThan(1e-6);
    expect(isSame(await plan.run(input), expected)).toBe(true);
    expect(isSame(plan.runSync(input), expected)).toBe(true);
  });

  test('returns to the event loop before it is done', async () => {
    let isDone = false;
    const running = plan.run(input).then(() => (isDone = true));
    for (let tick = 0; tick < 100; tick++) await null;
    expect(isDone).toBe(false);
    await running;
  });

  test('runs in place on shared memory', async () => {
    const array = shared(length);
    array.set(input);
    expect(isSame(await plan.run(array, array), expected)).toBe(true);
  });

  test('overlaps with other runs, synchronous ones too, and with dispose', async () => {
    const own = await newPlan();
    const running = [own.run(input), own.run(input.map((value) => 2 * value)), own.run(input)];
    await new Promise(setImmediate);
    const direct = own.runSync(input);
    own.dispose();
    const [first, doubled, last] = await Promise.all(running);
    const outputs = [first, doubled.map((value) => value / 2), last, direct];
    expect(outputs.map((output) => isSame(output, expected))).toEqual([true, true, true, true]);
  });

  test('has read an input that is then detached', async () => {
    const array = input.slice();
    const running = plan.run(array);
    detach(array);
    expect(isSame(await running, expected)).toBe(true);
  });

  test.each([
    ['detached', detach],
    ['shrunk', ({ buffer }) => buffer.resize(8)],
  ])('rejects if its output is %s', async (_, spoil) => {
    const output = new Float32Array(new ArrayBuffer(4 * length, { maxByteLength: 4 * length }));
    const running = plan.run(input, output);
    spoil(output);
    await expect(running).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  test('aborts a run and one that waits behind it, and then runs again', async () => {
    const controller = new AbortController();
    const runs = [0, 1].map(() => plan.run(input, undefined, { signal: controller.signal }).catch((reason) => reason));
    const unaffected = plan.run(input);
    controller.abort('enough');
    expect(await Promise.all(runs)).toEqual(['enough', 'enough']);
    expect(isSame(await unaffected, expected)).toBe(true);
  });
});

test.skipIf(NO_COMPILER)('an abort stops the threads with work still to do', async () => {
  const plan = await createPlan(native, { kind: 'fft', shape: [8192, 1024], axes: [1] }, { threads: 2 });
  const { input, output } = plan.buffers();
  input.view.fill(1);
  // This thread may be descheduled for a whole run, so it has several tries.
  let lastRow: number | undefined;
  for (let attempt = 0; attempt < 20 && lastRow !== 0; attempt++) {
    output.view.fill(0);
    const controller = new AbortController();
    const running = plan.run(input, output, { signal: controller.signal });
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    lastRow = output.view.at(-2048);
  }
  expect(lastRow).toBe(0);
  await plan.run(input, output);
  expect(output.view.at(-2048)).toBe(1024);
});

test.skipIf(NO_COMPILER)('long work on one thread leaves the event loop free, and gives the same bits', async () => {
  const plan = await createPlan(native, { kind: 'fft', shape: [4096, 4096], axes: [1] });
  const input = new Float32Array(2 ** 25);
  noise(input.subarray(-(2 ** 16)));
  const bytesOf = ({ buffer }) => Buffer.from(buffer);
  const expected = bytesOf(plan.runSync(input));
  const reports = [];
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  const running = plan.run(input, undefined, { onProgress: ({ done, total }) => reports.push(done / total) });
  // The input has been read by now.
  input.fill(0);
  const output = await running;
  expect([hasTurned, reports]).toEqual([true, [0, 1]]);
  expect(bytesOf(output).equals(expected)).toBe(true);
  plan.dispose();
});
