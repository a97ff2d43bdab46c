import { runConformance } from '@omnifft/conformance';
import { createPlan, createPlanSync } from '@omnifft/core';
import { planIR } from '@omnifft/core/backend';
import { js } from '@omnifft/js';
import { webgpu } from '@omnifft/webgpu';
import { describe, expect, test } from 'vitest';
import { targetFor } from '../dist/limits.js';
import { countsOf as countsWith, describeDispatch } from '../dist/schedule/counts.js';
import { schedule } from '../dist/schedule/schedule.js';
import { DEFAULT_LIMITS, lower } from './programs/lower.js';
import { simulator } from './simulator.js';

const F32_SIZES = { elementOf: ({ components }) => 4 * components, scalar: 4 };
const countsOf = (dispatch) => countsWith(dispatch, F32_SIZES);

function dispatchesOf(spec, limits = DEFAULT_LIMITS, fused = true) {
  return schedule(planIR({ kind: 'fft', ...spec }, targetFor(limits, fused)), limits).dispatches;
}
const batched = (shape, batch) => ({ shape: [batch, ...shape], axes: shape.map((_, axis) => axis + 1) });
const powers = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => 2 ** (from + at));
const pairs = (lengths) => lengths.flatMap((a) => lengths.map((b) => [a, b]));

describe("within WebGPU's default limits", () => {
  test('every length up to 4096 with factors up to 13 is one dispatch', () => {
    const isSmooth = (length) =>
      length === 1 || [2, 3, 5, 7, 11, 13].some((prime) => length % prime === 0 && isSmooth(length / prime));
    const lengths = Array.from({ length: 4096 }, (_, at) => at + 1).filter(isSmooth);
    expect(lengths.filter((length) => dispatchesOf(batched([length], 1 + (length % 3) * 50)).length > 1)).toEqual([]);
  });

  const POWERS_OF_TWO = [
    ...powers(1, 12).map((length) => [[length], 1]),
    ...powers(13, 16).map((length) => [[length], 2]),
    ...pairs([2, 8, 32, 256, 1024]).map((shape) => [shape, 2]),
    ...powers(17, 21).map((length) => [[length], 3]),
    ...[
      [4, 4, 4],
      [16, 16, 16],
      [32, 128, 8],
      [64, 64, 64],
      [128, 2, 128],
      [128, 128, 128],
    ].map((shape) => [shape, 3]),
  ];

  test.each(POWERS_OF_TWO)('%j takes at most %i dispatches, whole lines and two-way banks', (shape, most) => {
    const points = shape.reduce((a, b) => a * b);
    // An array of less than a line cannot use one.
    for (const batch of points < 16 ? [1024] : [1, 97]) {
      const dispatches = dispatchesOf(batched(shape, batch));
      expect(dispatches.length).toBeLessThanOrEqual(most);
      for (const { globalBytes, lineUse, conflictWays, liveValues } of dispatches.map(countsOf)) {
        expect(globalBytes).toBe(16 * points * batch);
        expect(lineUse).toBeGreaterThanOrEqual(0.9);
        expect(conflictWays).toBeLessThanOrEqual(2);
        expect(liveValues).toBeLessThanOrEqual(40);
      }
    }
  });

  test.each([
    [{ shape: [16, 16, 16] }, undefined, 1],
    [{ shape: [512, 512] }, undefined, 2],
    [{ shape: [1024, 1024] }, undefined, 2],
    [{ shape: [64, 64, 64] }, undefined, 2],
    [{ shape: [2 ** 20], order: 'any' }, undefined, 2],
    [{ shape: [4096] }, 'in-place', 1],
    [{ shape: [2 ** 16] }, 'in-place', 2],
    [{ shape: [2 ** 20], order: 'any' }, 'in-place', 2],
    [{ shape: [4096] }, 'constant-geometry', 1],
  ])('%j under strategy %s takes %i dispatches, and whole lines', (spec, strategy, count) => {
    const plan = planIR({ kind: 'fft', ...spec }, targetFor(DEFAULT_LIMITS, true), strategy);
    const lineUses = schedule(plan, DEFAULT_LIMITS).dispatches.map((dispatch) => countsOf(dispatch).lineUse);
    expect(lineUses).toEqual(Array(count).fill(1));
  });

  test.each([[[68, 52]], [[494, 7]], [[9, 74, 101]]])('axes of %j share only tiles that fit a workgroup', (shape) => {
    expect(dispatchesOf({ shape }).length).toBeLessThanOrEqual(shape.length + 1);
  });

  test.each([
    ['scaling', { kind: 'ifft', shape: [1024] }, 1],
    ['real untangling', { kind: 'rfft', shape: [4096] }, 1],
    ['real tangling', { kind: 'irfft', shape: [1000] }, 1],
    ['a long real transform', { kind: 'rfft', shape: [2 ** 16] }, 2],
    ['chirps', { shape: [2039] }, 1],
    ['chirps of a long transform', { shape: [100003] }, 3],
  ])('%s costs no dispatch of its own', (_, spec, count) => {
    expect(dispatchesOf(spec)).toHaveLength(count);
  });
});

describe('the counts', () => {
  test('show a wasteful stride, and the conflicts that a swizzle removes', () => {
    const [strided] = dispatchesOf({ shape: [256], inputStrides: [4], outputStrides: [4] });
    expect(countsOf(strided).lineUse).toBe(0.25);
    const [fused] = dispatchesOf({ shape: [2048] });
    const instructions = fused.instructions.map((instruction) =>
      instruction.layout ? { ...instruction, layout: { ...instruction.layout, swizzle: 0 } } : instruction,
    );
    expect(countsOf({ ...fused, instructions }).conflictWays).toBeGreaterThanOrEqual(8);
  });

  test('are printed, and stockham moves the data once for each stage', () => {
    const dispatches = dispatchesOf({ shape: [4096] }, DEFAULT_LIMITS, false);
    expect(dispatches.map((dispatch) => countsOf(dispatch).globalBytes)).toEqual([65536, 65536, 65536]);
    expect(describeDispatch(dispatches[0], 0, F32_SIZES)).toMatch(
      /65536 global bytes, 100% of each 128-byte line used, 1-way bank access, \d+ live values/,
    );
  });
});

test.each([
  [{ vendor: 'nvidia', architecture: 'ampere' }, true],
  [{ vendor: 'google', architecture: 'swiftshader' }, false],
  [{ vendor: 'unknown', isFallbackAdapter: true }, false],
])('on %j the default is fused: %s', async (adapterInfo, isFused) => {
  const limits = {
    maxComputeInvocationsPerWorkgroup: 128,
    maxComputeWorkgroupSizeX: 128,
    maxComputeWorkgroupStorageSize: 16384,
  };
  const standIn = {
    adapterInfo,
    limits,
    features: new Set(),
    lost: new Promise(() => {}),
    createComputePipelineAsync() {},
  };
  const device = await webgpu.open(standIn);
  expect(device.target({ kind: 'f32' }, {}).tile?.contiguous).toBe(isFused ? 2048 : undefined);
  expect(device.description.includes('software driver')).toBe(!isFused);
});

test('shaders call neither sin nor cos', () => {
  for (const length of [2 ** 20, 100003, 1009]) {
    for (const { code } of lower({ kind: 'fft', shape: [length] }, true).shaders)
      expect(code).not.toMatch(/\b(sin|cos)\b/);
  }
});

describe('in a model of the device', () => {
  const HOST_GROUPS = ['small-lengths', 'kinds', 'axes', 'strides', 'large-lengths'];

  test.each([
    ['default limits', DEFAULT_LIMITS, 0],
    ['a small device', { threads: 128, sharedWords: 2048 }, 1],
  ])('fused schedules conform, with no race: %s', async (_, limits, parity) => {
    let count = 0;
    const filter = ({ group }) => HOST_GROUPS.includes(group) && count++ % 3 === parity;
    const { cases, totals } = await runConformance(simulator(limits), { filter, maxLength: 20_000 });
    expect(cases.filter(({ passed }) => !passed)).toEqual([]);
    expect(totals.passed).toBeGreaterThan(400);
  });

  test('so do fused plans on a device that must do without workgroup memory', async () => {
    let count = 0;
    const filter = ({ group, name }) =>
      [...HOST_GROUPS, 'strategies'].includes(group) && !name.includes('resident') && count++ % 13 === 0;
    const exchanges = new Set();
    const backend = simulator({ ...DEFAULT_LIMITS, sharedWords: 0 }, exchanges, DEFAULT_LIMITS);
    const { cases, totals } = await runConformance(backend, { filter, maxLength: 5000 });
    expect(cases.filter(({ passed }) => !passed)).toEqual([]);
    expect(totals.passed).toBeGreaterThan(100);
    expect([...exchanges]).toEqual([]);
  });

  test('so do the forced strategies', async () => {
    let count = 0;
    // The model has no resident arrays.
    const filter = ({ group, name }) => group === 'strategies' && !name.includes('resident') && count++ % 7 === 0;
    const { cases, totals } = await runConformance(simulator(DEFAULT_LIMITS), { filter, maxLength: 5000 });
    expect(cases.filter(({ passed }) => !passed)).toEqual([]);
    expect(totals.passed).toBeGreaterThan(40);
  });

  test.each([
    [4, 4, 32],
    [8, 32, 128],
    [32, 32, 512],
    [32, 64, 512],
  ])('subgroups of %i to %i lanes shuffle rows of up to %i points', async (least, most, longest) => {
    for (const length of powers(4, 10)) {
      const seen = new Set();
      const spec = { kind: 'fft', ...batched([length], 67) };
      const signal = Float32Array.from({ length: 2 * 67 * length }, (_, at) => Math.sin(at * at));
      const plan = await createPlan(
        simulator({ ...DEFAULT_LIMITS, sharedWords: 8192, subgroups: { least, most } }, seen),
        spec,
      );
      const expected = createPlanSync(js, spec).runSync(signal);
      expect((await plan.run(signal)).every((value, at) => Math.abs(value - expected[at]) < 1e-4)).toBe(true);
      if (length <= longest) expect([length, ...seen]).toEqual([length, 'shuffles']);
    }
  });
});
