import { expect, test } from 'vitest';
import { LAVAPIPE_8 as driver } from './drivers.js';

const memoryLimit = 60_000;
const CASES = [
  { spec: { kind: 'rfft', shape: [16, 16, 32] }, devices: 'one', memoryLimit, method: /out of core.*a ring of 3/s },
  { spec: { kind: 'ifft', shape: [4096] }, devices: 'one', memoryLimit, method: /six-step/ },
  { spec: { kind: 'poisson', shape: [4, 4, 512] }, devices: 'one', memoryLimit, method: /on wasm:.*on webgpu/s },
  { spec: { kind: 'fft', shape: [8, 8, 8] }, devices: 'two', method: /among devices: 2 passes/ },
  { spec: { kind: 'fft', shape: [512] }, devices: 'two', method: /2 parts with no exchange/ },
  { spec: { kind: 'fft', shape: [64, 16], axes: [1] }, devices: 'mixed', method: /on wasm, .*on webgpu/s },
];

test.skipIf(driver.skipped)('plans in chunks on one device, on two, and with a CPU', async () => {
  const reports = await driver.run('large.js', CASES);
  for (const [at, { devices, memoryLimit = Infinity, method }] of CASES.entries()) {
    const { error, explanation, peaks } = reports[at];
    expect(explanation).toMatch(method);
    expect(error).toBeLessThan(7e-7);
    expect(peaks.filter((bytes) => bytes > 0)).toHaveLength(devices === 'two' ? 2 : 1);
    expect(Math.max(...peaks)).toBeLessThanOrEqual(memoryLimit);
    expect(explanation).not.toMatch(/webgpu.*, 0 in the latest run/);
  }
});
