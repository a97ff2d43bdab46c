import { describe, expect, test } from 'vitest';
import { DRIVERS, inProcess } from './drivers.js';

/** Software drivers take up to seconds to compile a kernel, so each run takes a different, even share of the suite. */
const EVERY = Number(process.env.OMNIFFT_GPU_EVERY ?? 0) || undefined;
const SHARES = { stockham: 31, fused: 53 };

describe.each(DRIVERS.map((driver, number) => [driver.name, driver, number]))('%s', (_, driver, number) => {
  const runs = [
    { strategy: 'stockham' },
    { strategy: 'fused', defaultLimits: true },
    ...(driver.hasSubgroups ? [{ strategy: 'fused', subgroups: true }] : []),
  ];

  test.skipIf(driver.skipped).each(runs)('conforms: %j', { timeout: 3_600_000 }, async (run) => {
    const share = {
      every: EVERY ?? SHARES[run.strategy],
      first: 7 * number + 2 * runs.indexOf(run),
      maxLength: EVERY ? undefined : 2 ** 17,
    };
    const { device, failures, passed, shuffling } = await driver.run('conformance.js', {
      ...run,
      ...share,
      // Shuffles in one subgroup and in many, and a transform of two dispatches.
      named: ['fft 16', 'fft 33x32 axes=[1]', 'fft 65536'],
    });
    expect(failures).toEqual([]);
    expect(device).toMatch(driver.device);
    expect(passed).toBeGreaterThan(15);
    expect(shuffling > 0).toBe(Boolean(run.subgroups));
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
  const { failures, passed } = await run('conformance.js', { every: 5000, maxLength: 64 });
  expect(passed).toBe(0);
  expect(failures[0].failure).toEqual({
    check: 'available',
    message: expect.stringMatching(/no adapter|did not load/),
  });
});
