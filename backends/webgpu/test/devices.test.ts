import { describe, expect, test } from 'vitest';
import { DRIVERS, inProcess } from './drivers.js';

/**
 * Software drivers take up to seconds to compile a kernel, so each run takes a different sample of the suite, of a
 * fixed size however the suite grows.
 */
const SCALE = Number(process.env.OMNIFFT_GPU_SAMPLES ?? 1);
const STAGE_BY_STAGE = {
  title: 'stage by stage',
  strategy: 'stockham',
  counts: { f32: 24, f16: 8, f16x2: 4, f32x2: 4, modular: 4 },
};
// A compiler sees more of a fused kernel, and so has more chances to undo an arithmetic.
const FUSED = {
  title: 'in fused kernels',
  strategy: 'fused',
  defaultLimits: true,
  counts: { f32: 8, modular: 1 },
  named: ['f32 fft 65536', 'f16 irfft 48', 'f16x2 fft 24', 'f32x2 fft 24'],
};
const SHUFFLED = {
  title: 'with subgroup shuffles',
  strategy: 'fused',
  subgroups: true,
  counts: { f32: 5 },
  // Shuffles in one subgroup and in many.
  named: ['f32 fft 16', 'f32 fft 33x32 axes=[1]', 'f32x2 fft 16'],
};

describe.each(DRIVERS.map((driver, number) => [driver.name, driver, number]))('%s', (_, driver, number) => {
  const runs = [STAGE_BY_STAGE, FUSED, ...(driver.hasSubgroups ? [SHUFFLED] : [])];

  test.skipIf(driver.skipped).each(runs)('conforms $title', { timeout: 3_600_000 * SCALE }, async (run) => {
    const counts = Object.entries(run.counts).map(([precision, count]) => [precision, SCALE * count]);
    const { device, failures, passed, precisions, shuffling } = await driver.run('conformance.js', {
      ...run,
      counts: Object.fromEntries(counts),
      phase: number + DRIVERS.length * runs.indexOf(run),
      maxLength: SCALE > 1 ? undefined : 2 ** 16,
    });
    expect(failures).toEqual([]);
    expect(device).toMatch(driver.device);
    expect(passed).toBeGreaterThanOrEqual(run.counts.f32);
    const asked = [...Object.keys(run.counts), ...(run.named ?? []).map((name) => name.split(' ')[0])];
    expect(new Set(precisions)).toEqual(new Set(asked));
    expect(shuffling > 0).toBe(Boolean(run.subgroups));
  });

  test.skipIf(driver.skipped)('keeps to the formats and ranges of the precisions, and probes for pairs', async () => {
    expect(await driver.run('precisions.js', { foldsSums: driver.foldsSums })).toEqual({
      everyHalfSurvives: true,
      roundsToNearest: true,
      // Three twos, and the rest of their last word as it was.
      oddRealOutput: [0x4000, 0x4000, 0x4000, 7],
      pairSum: [3, 2 ** -30 + 2 ** -40],
      hostOutputPastTheHalves: true,
      residentOutputOverflows: true,
      quietRowsKept: true,
      writePastTheHalves: 'INVALID_ARGUMENT',
      bufferOfOtherPrecision: 'INVALID_ARGUMENT',
      disposedBeforeSecondAttempt: true,
      splitRemainder: 2 ** -22,
      spoilt: { codes: ['UNSUPPORTED', 'UNSUPPORTED', 'no error'], probedOnce: true },
    });
  });

  test.skipIf(driver.skipped)("works in the caller's encoder, on the caller's buffers", async () => {
    const { workgroups, chunks, ...outcome } = await driver.run('interop.js');
    expect(outcome).toEqual({
      callsWhileEncoding: 0,
      filtered: true,
      untouched: true,
      withinOneBuffer: [true, true, true],
      resident: true,
      refusals: Array(10).fill('INVALID_ARGUMENT'),
      manyWorkgroups: true,
      chunked: true,
      repeatedAllocations: 0,
      repeatedCompiles: 0,
    });
    expect(workgroups).toBeGreaterThan(65535);
    expect(chunks).toBeGreaterThan(2);
  });

  test.skipIf(driver.skipped)('reports faults, frees what it made, and lets the process exit', async () => {
    const { interrupted, ...outcome } = await driver.run('faults.js');
    expect(outcome).toEqual({
      concurrent: true,
      invalidRun: 'INVALID_ARGUMENT',
      outputKept: true,
      nextRun: true,
      disposedWhileRunning: true,
      invalidPlan: 'INVALID_ARGUMENT',
      invalidShader: 'UNSUPPORTED',
      outOfMemory: 'TOO_LARGE',
      pastDeviceLimit: 'TOO_LARGE',
      doubles: 'UNSUPPORTED',
      buffersLeft: 0,
      lost: Array(5).fill('DEVICE_LOST'),
      limitsRaised: true,
      ownDeviceLost: 'DEVICE_LOST',
      ownDeviceRemade: true,
    });
    expect(interrupted).toEqual(['DEVICE_LOST', 'DEVICE_LOST']);
  });
});

test.runIf(process.platform === 'linux')('with no driver the backend is unavailable, and says why', async () => {
  const run = inProcess([process.execPath], {
    VK_ICD_FILENAMES: '/nonexistent',
    __EGL_VENDOR_LIBRARY_FILENAMES: '/nonexistent',
  });
  const { failures, passed } = await run('conformance.js', { counts: { f32: 1 }, maxLength: 64 });
  expect(passed).toBe(0);
  expect(failures[0].failure).toEqual({
    check: 'available',
    message: expect.stringMatching(/no adapter|did not load/),
  });
});
