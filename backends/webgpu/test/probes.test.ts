import { describe, expect, test } from 'vitest';
import { probePlanFor } from '../dist/probes/plans.js';
import { FAULTY_LAVAPIPE, LAVAPIPE_8 } from './drivers.js';
import { DEFAULT_LIMITS, lower } from './programs/lower.js';

const rows = (count, length) => ({ kind: 'fft', shape: [count, length], axes: [1] });
const F32_BOUND = 5e-7;
const KINDS = ['f32', 'f16', 'f16x2', 'f32x2', 'modular'];
/** Only complex values are ever shuffled. Subgroup matrices have tests of their own. */
const featuresOf = (kind) => ['workgroup exchange', 'long twiddles', ...(kind === 'modular' ? [] : ['shuffles'])];

test.skipIf(LAVAPIPE_8.skipped)('a sound driver passes every probe in every arithmetic', async () => {
  const requests = KINDS.map((kind) => [kind, featuresOf(kind)]);
  const passes = KINDS.flatMap((kind) => featuresOf(kind).map((feature) => [kind, feature, 'passed']));
  expect(await LAVAPIPE_8.run('every-probe.js', requests)).toEqual(passes);
});

test.skipIf(FAULTY_LAVAPIPE.skipped)('a driver that misreports its subgroups is not trusted to shuffle', async () => {
  const plans = [[rows(256, 16), 'fused']];
  const outcomes = await FAULTY_LAVAPIPE.run('plans.js', [{ plans }, { features: ['subgroups'], plans }]);
  expect(outcomes).toHaveLength(2);
  for (const { error, schedule } of outcomes) {
    expect(error).toBeLessThan(F32_BOUND);
    expect(schedule).toMatch(/shuffles: not used, because a probe had an error.*\n.*radix 4 <memory> radix 4/);
  }
});

describe.skipIf(LAVAPIPE_8.skipped)('on a device whose compiler is given a fault', () => {
  test.each([
    [['short subgroups'], rows(8, 128), /shuffles: not used, because a probe had an error.*<memory>/s],
    [['refused shuffles'], rows(256, 16), /shuffles: not used, because the driver refused a probe.*<memory>/s],
    [
      ['dropped barriers'],
      { kind: 'fft', shape: [24, 64], axes: [0] },
      /workgroup exchange: not used[^<]*dispatch 2[^<]*$/,
    ],
    [['wrong remainders'], { kind: 'ifft', shape: [2 ** 15] }, /long twiddles: not used, because a probe had an error/],
    [
      ['refused shuffles', 'dropped barriers'],
      { ...rows(256, 16), precision: 'f32x2' },
      /shuffles: not used.*workgroup exchange: not used[^<]*$/s,
    ],
  ])('%j is planned around, after probes that run once', async (faults, spec, explanation) => {
    const plans = Array(2).fill([spec, 'fused']);
    const [first, second] = await LAVAPIPE_8.run('plans.js', [{ features: ['subgroups'], faults, plans }]);
    expect(first.error).toBeLessThan(spec.precision ? 1e-13 : F32_BOUND);
    expect(first.schedule).toMatch(explanation);
    expect(first.probes).toBeGreaterThan(0);
    expect(second).toEqual({ ...first, probes: 0 });
  });

  test('a plan that needs no faulty feature neither probes it nor mentions it', async () => {
    const faults = ['short subgroups', 'dropped barriers', 'wrong remainders'];
    const plans = [[rows(8, 128), 'stockham']];
    const [outcome] = await LAVAPIPE_8.run('plans.js', [{ features: ['subgroups'], faults, plans }]);
    expect(outcome.error).toBeLessThan(F32_BOUND);
    expect(outcome.schedule).not.toMatch(/not used/);
    expect(outcome.probes).toBe(1);
  });

  test('if even plain kernels are wrong, every arithmetic is UNSUPPORTED', async () => {
    const specs = [
      ...['f32', 'f16', 'f16x2', 'f32x2'].map((precision) => ({ ...rows(1, 2), precision })),
      { kind: 'ntt', shape: [2], modulus: 12289 },
    ];
    const plans = [...specs, specs[0]].map((spec) => [spec]);
    const outcomes = await LAVAPIPE_8.run('plans.js', [{ features: [], faults: ['misread tables'], plans }]);
    const refusal = expect.stringMatching(/^UNSUPPORTED: this GPU computes wrongly/);
    expect(outcomes.map((outcome) => outcome.refusal)).toEqual(plans.map(() => refusal));
    expect(outcomes.map(({ probes }) => probes > 0)).toEqual([...specs.map(() => true), false]);
  });
});

test.skipIf(LAVAPIPE_8.skipped)('probes wait for the size check, are shared, and run again after a fault', async () => {
  expect(await LAVAPIPE_8.run('probe-timing.js')).toEqual({
    tooLarge: ['TOO_LARGE', 0],
    duringFault: 'INVALID_ARGUMENT',
    together: Array(3).fill('no error'),
    probes: 1,
  });
});

test.each([
  [4, 4],
  [8, 32],
  [32, 64],
  [128, 128],
])('with subgroups of %i to %i, each probe relies on its own feature and no other', (least, most) => {
  const limits = { threads: 128, sharedWords: 4096, subgroups: { least, most } };
  for (const kind of KINDS) {
    for (const feature of featuresOf(kind))
      expect(probePlanFor(feature, kind, limits).lowered.features).toEqual([feature]);
    expect(probePlanFor('plain kernels', kind, limits).lowered.features).toEqual([]);
  }
  const [{ instructions }] = probePlanFor('shuffles', 'f32', limits).lowered.dispatches;
  const masks = new Set(instructions.flatMap((instruction) => (instruction.op === 'swap' ? 2 ** instruction.bit : [])));
  expect([...masks].reduce((all, mask) => all | mask)).toBe(least - 1);
});

test('a plan lists the features that its shaders use, and uses none that has failed', () => {
  const signs = { shuffles: 'subgroupShuffle', 'workgroup exchange': 'exchange[', 'long twiddles': '= times(' };
  const limits = { ...DEFAULT_LIMITS, sharedWords: 8192, subgroups: { least: 32, most: 32 } };
  const all = Object.keys(signs);
  const seen = new Set();
  for (const spec of [rows(8, 128), rows(1, 2 ** 15)]) {
    for (const failed of [[], ...all.map((feature) => [feature]), all]) {
      const { features, shaders } = lower(spec, true, { limits, failed });
      const used = all.filter((feature) => shaders.some(({ code }) => code.includes(signs[feature])));
      expect(new Set(features)).toEqual(new Set(used));
      expect(used.filter((feature) => failed.includes(feature))).toEqual([]);
      for (const feature of used) seen.add(feature);
    }
  }
  expect(seen).toEqual(new Set(all));
});
