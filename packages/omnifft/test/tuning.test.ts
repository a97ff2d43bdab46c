import { createPlan, createPlanSync } from '@omnifft/core';
import { printPlan } from '@omnifft/core/backend';
import { wasm } from '@omnifft/wasm';
import { afterEach, expect, test } from 'vitest';
import { exportWisdom, FFTError, forgetWisdom, plan, planSync, registerBackend } from '../src/index.js';
import { HOPELESS, simulated, UNBEATABLE, useVirtualClock } from './simulated.js';
import { noise, relativeError } from './support.js';

const MEASURE = { effort: 'measure' };
const spec = { kind: 'fft', shape: [96], precision: 'f64' };
const entries = () => JSON.parse(exportWisdom()).entries;
const radicesOf = (ir) => [...printPlan(ir).matchAll(/dft k:(\d+)/g)].map(([, radix]) => Number(radix));

/** A backend whose runs take the virtual milliseconds that `timeOf` gives. */
function timed(clock, name, timeOf, traits = {}) {
  const before = (_, ir, settings) => {
    clock.ms += timeOf(ir, settings);
  };
  return simulated(name, { before, ...traits });
}

// They offer a precision that no built-in CPU backend has, and so meet only each other.
const rivalSpec = { kind: 'fft', shape: [96], precision: 'f16x2' };
const rivals = ['boastful', 'modest', 'hopeless'].map((name) =>
  simulated(name, { costs: HOPELESS, capabilities: { precisions: ['f16x2'], synchronous: true } }),
);
for (const backend of rivals) registerBackend(backend);

afterEach(forgetWisdom);

test.each([
  ['createPlan', createPlan],
  ['createPlanSync', createPlanSync],
])('%s finds the best of each knob, and frees every candidate', async (_, create) => {
  const timeOf = (ir, { threads, workgroupSize, strategy }) => {
    const radices = radicesOf(ir);
    const isFalling = radices.every((radix, at) => at === 0 || radices[at - 1] >= radix);
    const wins = [threads === 4, strategy === 'stockham', isFalling, workgroupSize === 64];
    return 8 * 0.8 ** wins.filter(Boolean).length;
  };
  const device = { threadCounts: [8, 4, 2], workgroupSizes: [64, 128] };
  const backend = timed(useVirtualClock(), 'knobby', timeOf, { device, capabilities: { synchronous: true } });
  const p = await create(backend, spec, { ...MEASURE, timeLimit: Infinity });
  const [{ knobs, seconds }] = entries();
  expect(knobs).toMatchObject({ threads: 4, strategy: 'stockham', workgroupSize: 64 });
  expect(seconds).toBeCloseTo(8e-3 * 0.8 ** 4, 4);
  expect(p.explain()).toMatch(
    /measured:\n {2}knobby, the default plan: 8 ms\n.*\nwisdom: threads 4, strategy stockham/s,
  );
  expect(backend.counts.compiled - backend.counts.disposed).toBe(1);
  expect(p.buffers().output.view.some(Boolean)).toBe(false);
});

test("the caller's strategy and limit on threads are kept", async () => {
  const seen = new Set();
  const onCompile = (_, { strategy, threads }) => seen.add(`${strategy} ${threads}`);
  const backend = timed(useVirtualClock(), 'bound', () => 2, { onCompile, device: { threadCounts: [8, 2] } });
  await createPlan(backend, spec, { ...MEASURE, strategy: 'fused', threads: 4 });
  expect([...seen]).toEqual(['fused 4', 'fused 2']);
});

test.each([
  ['the interpreter', 96, createPlan],
  ['a plain plan', 4096, createPlan],
  ['js', 4096, (backend, problem, options) => plan(problem, { ...options, backend })],
])('%s catches a fast candidate that is slightly wrong', async (_, length, create) => {
  const after = (arrays, __, { workgroupSize }) => {
    if (workgroupSize) arrays[1][5] += 1e-6;
  };
  const timeOf = (__, { workgroupSize }) => (workgroupSize ? 1 : 20);
  const backend = timed(useVirtualClock(), 'flawed', timeOf, { after, device: { workgroupSizes: [64] } });
  const p = await create(backend, { ...spec, shape: [length] }, { ...MEASURE, timeLimit: Infinity });
  expect(p.explain()).toMatch(/workgroupSize 64: its result is wrong.*wisdom: the default plan/s);
});

test('a named backend that is always wrong gives no plan and no wisdom', async () => {
  const backend = timed(useVirtualClock(), 'broken', () => 2, { after: (arrays) => arrays[1].fill(Number.NaN) });
  await expect(plan(spec, { ...MEASURE, backend })).rejects.toThrow(/result is wrong/);
  expect(entries()).toEqual([]);
  expect(backend.counts.disposed).toBe(backend.counts.compiled);
});

function stageContest(clock, modestTraits = {}) {
  const taking = (ms) => () => {
    clock.ms += ms;
  };
  Object.assign(rivals[0].traits, { costs: { ...UNBEATABLE, dispatch: 1e-3 }, before: taking(9) });
  Object.assign(rivals[1].traits, { costs: { ...UNBEATABLE, dispatch: 2e-3 }, before: taking(3), ...modestTraits });
}

test.each([plan, planSync])('auto times the backends within reach, and remembers the winner (%#)', async (make) => {
  stageContest(useVirtualClock());
  expect((await make(rivalSpec)).backend).toBe('boastful');
  const p = await make(rivalSpec, MEASURE);
  expect(p.explain()).toMatch(/^backend: modest .*measured it to be the fastest.*boastful, the default plan: 9 ms/s);
  expect(rivals[2].counts.opened).toBe(0);

  const runs = rivals.map(({ counts }) => counts.runs);
  expect([(await make(rivalSpec)).backend, (await make(rivalSpec, MEASURE)).backend]).toEqual(['modest', 'modest']);
  expect(rivals.map(({ counts }) => counts.runs)).toEqual(runs);
});

test("only the caller's own time limit keeps a backend from being timed", () => {
  const clock = useVirtualClock();
  stageContest(clock);
  rivals[0].traits.before = () => {
    clock.ms += 1000;
  };
  expect(planSync(rivalSpec, { ...MEASURE, timeLimit: 3000 }).explain()).toContain('modest: no time was left');
  forgetWisdom();
  expect(planSync(rivalSpec, MEASURE).backend).toBe('modest');
});

test('the fastest plan so far is dropped when its device is lost', async () => {
  const clock = useVirtualClock();
  const { runs } = rivals[1].counts;
  stageContest(clock);
  rivals[0].traits.before = () => {
    if (rivals[1].counts.runs > runs) throw new FFTError('DEVICE_LOST', 'unplugged');
    clock.ms += 1;
  };
  const p = await planSync(rivalSpec, MEASURE);
  expect(p.explain()).toMatch(/^backend: modest.*boastful is out \(unplugged\)/s);
});

test('the time limit is kept, and progress rises to the total', async () => {
  const clock = useVirtualClock();
  const reports = [];
  const backend = timed(clock, 'slow', () => 10);
  await createPlan(backend, spec, { ...MEASURE, timeLimit: 700, onProgress: (report) => reports.push(report) });
  expect(clock.ms).toBeLessThan(700);
  expect(backend.counts.compiled).toBeGreaterThan(2);
  const shares = reports.map(({ done, total }) => done / total);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(reports.at(1)).toMatchObject({ task: 'measure', detail: 'slow, the default plan' });
  expect(shares.indexOf(1)).toBe(shares.length - 1);

  const hurried = timed(clock, 'hurried', () => 10);
  await createPlan(hurried, spec, { ...MEASURE, timeLimit: 0 });
  expect(hurried.counts.compiled).toBe(2);
});

test('an abort from a timer ends the tuning, which leaves nothing behind', async () => {
  const backend = timed(useVirtualClock(), 'aborted', () => 2, { capabilities: { synchronous: true } });
  const controller = new AbortController();
  const onProgress = () => backend.counts.compiled === 1 && setTimeout(() => controller.abort('enough'));
  await expect(createPlan(backend, spec, { ...MEASURE, onProgress, signal: controller.signal })).rejects.toBe('enough');
  expect(backend.counts).toMatchObject({ compiled: 1, disposed: 1 });
  expect(entries()).toEqual([]);
});

test("tuning leaves the caller's buffer alone", async () => {
  const { input } = planSync(spec).buffers();
  input.write(noise(192));
  await plan(spec, { ...MEASURE, resident: input, timeLimit: 0 });
  expect(input.view).toEqual(noise(192));
});

test.each([
  [{ kind: 'irfft', shape: [6, 700], layout: 'split' }],
  [{ kind: 'fft', shape: [3000], inputStrides: [-2], inputOffset: 6000, outputStrides: [3] }],
  [{ kind: 'convolve', shape: [3000], kernelShape: [50], precision: 'f64' }],
  [{ kind: 'poisson', shape: [40, 64], boundary: 'neumann' }],
  [{ kind: 'ntt', shape: [4096], modulus: 998244353 }],
])('wasm passes the check on %j', (problem) => {
  for (const resident of [false, true]) {
    const p = createPlanSync(wasm, problem, { ...MEASURE, resident, timeLimit: 0 });
    expect(p.explain()).toMatch(/wasm, the default plan: [\d.]+ .s/);
  }
  expect(entries()).toHaveLength(2);
});

test('a plan that is really measured is right', () => {
  const problem = { kind: 'rfft', shape: [3, 960], axes: [1], precision: 'f64' };
  const x = noise(2880);
  const measured = planSync(problem, { ...MEASURE, timeLimit: 500 }).runSync(x);
  expect(relativeError(measured, planSync(problem, { backend: 'js' }).runSync(x))).toBeLessThan(2e-15);
});

test.each([
  [{ timeLimit: -1 }, /timeLimit must be/],
  [{ timeLimit: Number.NaN }, /timeLimit must be/],
  [{ resident: 'yes' }, /resident must be/],
  [{ onProgress: 1 }, /onProgress must be a function/],
  [{ onFallback: 1 }, /onFallback must be a function/],
])('refuses %j', async (options, message) => {
  await expect(plan(spec, options)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringMatching(message),
  });
});
