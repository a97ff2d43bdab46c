import { describe, expect, test } from 'vitest';
import { LAVAPIPE_8, LAVAPIPE_16, SLOW_DRIVERS } from './drivers.js';

/**
 * Software drivers take up to seconds to compile a kernel, so each run takes a different sample of the suite, of a
 * fixed size however the suite grows. This multiplies the size of every sample.
 */
const SCALE = Number(process.env.OMNIFFT_GPU_SAMPLES ?? 1);

const RUNS = {
  stages: { title: 'stage by stage', strategy: 'stockham' },
  // A compiler sees more of a fused kernel, and so has more chances to undo an arithmetic.
  fused: {
    title: 'in fused kernels',
    strategy: 'fused',
    defaultLimits: true,
    named: ['f32 fft 65536', 'f16 irfft 48', 'f16x2 fft 24', 'f32x2 fft 24'],
  },
  shuffled: {
    title: 'with subgroup shuffles',
    strategy: 'fused',
    subgroups: true,
    // Shuffles in one subgroup and in many.
    named: ['f32 fft 16', 'f32 fft 33x32 axes=[1]', 'f32x2 fft 16'],
  },
};

/** How many cases of each precision a driver takes in each run. Current lavapipe compiles fastest, and takes most. */
const SAMPLES = [
  {
    driver: LAVAPIPE_8,
    stages: { f32: 28, f16: 8, f16x2: 4, f32x2: 4, modular: 6 },
    fused: { f32: 18, f16: 3, f16x2: 1, f32x2: 1, modular: 3 },
    shuffled: { f32: 8, f16: 2 },
  },
  // Wider vectors take several times as long to compile, and differ mainly in their shuffles.
  { driver: LAVAPIPE_16, stages: { f32: 2, f16: 1, modular: 1 }, shuffled: { f32: 3 } },
  ...SLOW_DRIVERS.map((driver) => ({
    driver,
    stages: { f32: 6, f16: 2, f16x2: 1, f32x2: 1, modular: 1 },
    fused: { f32: 2, modular: 1 },
    ...(driver.hasSubgroups && { shuffled: { f32: 1 } }),
  })),
];

describe.each(SAMPLES.map((sample, number) => [sample.driver.name, sample, number]))('%s', (_, sample, number) => {
  const { driver, ...countsOfRuns } = sample;
  const runs = Object.entries(countsOfRuns).map(([name, counts]) => ({ ...RUNS[name], counts }));

  test.skipIf(driver.skipped).each(runs)('conforms $title', { timeout: 3_600_000 * SCALE }, async (run) => {
    const counts = Object.entries(run.counts).map(([precision, count]) => [precision, SCALE * count]);
    const { device, failures, hazards, failedProbes, passed, precisions, shuffling } = await driver.run(
      'conformance.js',
      {
        ...run,
        counts: Object.fromEntries(counts),
        phase: number + SAMPLES.length * runs.indexOf(run),
        maxLength: SCALE > 1 ? undefined : 2 ** 16,
      },
    );
    expect(failures).toEqual([]);
    expect(hazards).toEqual([]);
    // A probe that failed on these sound drivers would hide a fault of ours behind its fallback.
    expect(failedProbes).toEqual([]);
    expect(device).toMatch(driver.device);
    expect(passed).toBeGreaterThanOrEqual(run.counts.f32);
    const asked = [...Object.keys(run.counts), ...(run.named ?? []).map((name) => name.split(' ')[0])];
    expect(new Set(precisions)).toEqual(new Set(asked));
    // On the backend's own device, which has subgroups if it can, a case that forces a strategy may shuffle or not.
    if (run.subgroups || run.defaultLimits) expect(shuffling > 0).toBe(Boolean(run.subgroups));
  });
});
