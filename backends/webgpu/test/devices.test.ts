import { describe, expect, test } from 'vitest';
import { inProcess, LAVAPIPE_8, SLOW_DRIVERS } from './drivers.js';

describe.each([LAVAPIPE_8, ...SLOW_DRIVERS].map((driver) => [driver.name, driver]))('%s', (_, driver) => {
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
      bytesLeft: 0,
      lost: Array(5).fill('DEVICE_LOST'),
      limitsRaised: true,
      ownDeviceLost: 'DEVICE_LOST',
      ownDeviceRemade: true,
    });
    expect(interrupted).toEqual(['DEVICE_LOST', 'DEVICE_LOST']);
  });
});

test.skipIf(LAVAPIPE_8.skipped)('encode keeps within the ranges that it is given', async () => {
  const refused = (name, text) =>
    expect.stringMatching(new RegExp(`^INVALID_ARGUMENT: ${name}\\.size must be ${text}`));
  expect(await LAVAPIPE_8.run('ranges.js')).toEqual({
    shortOutput: refused('output', 'at least the 2056 bytes'),
    shortInput: refused('input', 'at least the 2048 bytes'),
    shortPart: refused('output.im', 'at least the 64 bytes'),
    shortHalves: refused('output', 'at least the 8 bytes'),
    pastTheBuffer: refused('output', 'at most the 4096 bytes'),
    malformed: Array(6).fill(refused('output', 'an integer')),
    overlappingParts: expect.stringMatching(/^INVALID_ARGUMENT: output.re and output.im overlap/),
    refusalsWroteNothing: true,
    accepted: Array(5).fill({ isRight: true, restKept: true }),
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
