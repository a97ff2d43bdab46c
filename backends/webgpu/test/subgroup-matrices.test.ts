import { describe, expect, test } from 'vitest';
import { FAULTY_LAVAPIPE, LAVAPIPE_8, LAVAPIPE_16, SWIFTSHADER } from './drivers.js';
import { limitsWithMatrices, lower } from './programs/lower.js';
import { MATRIX_FEATURES } from './programs/support.js';

const ROWS = { kind: 'fft', shape: [3, 40], axes: [1] };
const HALF_ROWS = { ...ROWS, precision: 'f16x2' };
const ONE_BUTTERFLY = { kind: 'fft', shape: [5, 4], axes: [1], precision: 'f16x2' };
const F16X2_BOUND = 5e-6;

describe.skipIf(LAVAPIPE_8.skipped)('on lavapipe', { timeout: 600_000 }, () => {
  test("they give the transform, on the backend's device and on a caller's", async () => {
    const outcomes = await LAVAPIPE_8.run('plans.js', [
      { plans: [[HALF_ROWS, 'matrix']] },
      { features: MATRIX_FEATURES, plans: [[ONE_BUTTERFLY, 'matrix']] },
    ]);
    expect(outcomes).toHaveLength(2);
    for (const { error, schedule } of outcomes) {
      expect(schedule).toContain('subgroup matrices: 8×8×8, from f16 to f32');
      expect(error).toBeLessThan(F16X2_BOUND);
    }
  });

  test("they are planned around if they fail their probe, or a caller's device lacks a feature", async () => {
    const plans = [[ONE_BUTTERFLY, 'matrix']];
    const outcomes = await LAVAPIPE_8.run('plans.js', [
      { features: MATRIX_FEATURES, faults: ['transposed matrices'], plans },
      { features: ['subgroups', 'shader-f16'], plans },
      { features: MATRIX_FEATURES.filter((feature) => feature !== 'shader-f16'), plans },
    ]);
    expect(outcomes.map(({ schedule }) => /subgroup matrices: not used, because (.*)/.exec(schedule)?.[1])).toEqual([
      expect.stringMatching(/^a probe had an error/),
      "the device lacks the feature 'chromium-experimental-subgroup-matrix'",
      "the device lacks the feature 'shader-f16'",
    ]);
    for (const { error } of outcomes) expect(error).toBeLessThan(F16X2_BOUND);
  });

  test.each([LAVAPIPE_16, FAULTY_LAVAPIPE])('they are not tried where they crash it: $name', async (driver) => {
    const [{ error, schedule }] = await driver.run('plans.js', [{ plans: [[ONE_BUTTERFLY, 'matrix']] }]);
    expect(schedule).toContain('subgroup matrices: not used, because lavapipe crashes');
    expect(error).toBeLessThan(F16X2_BOUND);
  });
});

// Not llvmpipe, which ends a long loop early.
test.skipIf(SWIFTSHADER.skipped).each([
  ['f32', ['f32', 8, 8, 8], 5e-7],
  ['f16x2', ['f16', 16, 8, 16], F16X2_BOUND],
])('in %s, the shape %j gives the transform when the builtins are emulated', async (precision, shape, bound) => {
  const { error, schedule } = await SWIFTSHADER.run('emulated-matrices.js', { spec: { ...ROWS, precision }, shape });
  expect(schedule).toContain(`subgroup matrices: ${shape.slice(1).join('×')}, from ${shape[0]}`);
  expect(error).toBeLessThan(bound);
});

const OFFERED = limitsWithMatrices([['f16', 8, 8, 8]]);

test.each([
  [HALF_ROWS, 'fused', OFFERED, "the strategy is not 'matrix'"],
  [ROWS, 'matrix', OFFERED, 'the device has no shape from f32 to f32 whose sides divide 16'],
  [{ ...ROWS, precision: 'f32x2' }, 'matrix', OFFERED, 'f32x2 arithmetic is not made of float products'],
  [{ kind: 'ntt', shape: [64], modulus: 12289 }, 'matrix', OFFERED, 'modular arithmetic is not made of float products'],
  [{ ...HALF_ROWS, shape: [3, 13] }, 'matrix', OFFERED, 'the plan has no dense butterfly of radix up to 8'],
  [HALF_ROWS, 'matrix', { ...OFFERED, subgroups: undefined }, "the device lacks the feature 'subgroups'"],
  [HALF_ROWS, 'matrix', { ...OFFERED, matrixShapes: [] }, 'the device lists no shapes'],
  [HALF_ROWS, 'matrix', { ...OFFERED, subgroups: { least: 128, most: 128 } }, "a subgroup's rows do not fit"],
])('%j under %s is told why they are not used: case %#', (spec, strategy, limits, reason) => {
  const { notes, shaders } = lower(spec, true, { limits, strategy });
  expect(notes).toEqual([expect.stringContaining(`subgroup matrices: not used, because ${reason}`)]);
  expect(shaders.filter(({ code }) => code.includes('subgroupMatrix'))).toEqual([]);
});
