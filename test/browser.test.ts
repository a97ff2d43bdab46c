import { describe, expect, test } from 'vitest';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { runInChromium } from './page.js';

describe.skipIf(!IN_CI && !findChromium())('in Chromium', () => {
  test('under a policy that forbids eval and WebAssembly, auto runs on js', async () => {
    const outcome = await runInChromium('strict-policy.js', {
      headers: { 'content-security-policy': "default-src 'self'" },
    });
    expect(outcome).toEqual({
      evalError: 'EvalError',
      wasm: expect.objectContaining({ available: false, reason: expect.stringContaining('wasm-unsafe-eval') }),
      namedError: 'BACKEND_UNAVAILABLE',
      chosen: 'js',
      spectrum: [10, 0, -2, 2, -2, 0],
      failures: [],
    });
  });

  test('thousands of plans are live at once, and no view goes stale', async () => {
    expect(await runInChromium('many-plans.js')).toEqual({ right: 4000, stale: 0 });
  });

  test('wasm uses fused multiply-add and conforms in every fifth case', { timeout: 600_000 }, async () => {
    const { device, failures, passed } = await runInChromium('conformance.js');
    expect(device).toContain('FMA');
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(1000);
  });
});
