import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { hasCompiler } from '../scripts/devices/native.devices.js';
import { IN_CI } from '../scripts/devices/probes.js';
import { hasLlvmpipe } from '../scripts/devices/webgpu.devices.js';

/** With an empty cache of compiled code. */
function inNewProcess(scenario, env = {}) {
  const cache = mkdtempSync(join(tmpdir(), 'omnifft-auto-test-'));
  onTestFinished(() => rmSync(cache, { recursive: true, force: true }));
  const program = fileURLToPath(new URL('programs/auto-choices.js', import.meta.url));
  const options = { env: { ...process.env, XDG_RUNTIME_DIR: cache, XDG_CACHE_HOME: cache, ...env }, stdio: 'pipe' };
  return JSON.parse(execFileSync(process.execPath, [program, scenario], options).toString().trim().split('\n').at(-1));
}

test('small transforms load no GPU, worker or compiler code, however often they run', () => {
  const scripts = inNewProcess('small');
  expect(scripts.join()).toContain('wasm/dist/bundle/bundle.js');
  const others = scripts.filter((url) => /backends\/(?!js|wasm)\w+\/dist|node_modules\/(?!@?omnifft)/.test(url));
  // These declare a backend, and hold none of it.
  expect(others.filter((url) => !/dist\/bundle\/bundle\.js$/.test(url))).toEqual([]);
});

test.skipIf(!IN_CI && !hasCompiler())('native is chosen once its compiling is paid for, or to be measured', () => {
  const { cold, paid, measured, fallbacks } = inNewProcess('native');
  expect(cold).toMatch(/^backend: wasm.*native is out \(this plan has not been compiled yet/s);
  expect(paid).toBe('native');
  expect(measured).toMatch(/native, the default plan: \d/);
  expect(fallbacks).toEqual([]);
});

test.skipIf(!IN_CI && !hasLlvmpipe())('a software GPU gets only what no CPU has, and can be tuned by name', () => {
  const env = { VK_ICD_FILENAMES: '/nonexistent', EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1' };
  const { device, large, half, tuned } = inNewProcess('software', env);
  expect(device).toContain('software driver');
  expect(large).toMatch(/^backend: (wasm|threads).*webgpu is the last resort/s);
  expect(half).toBe('webgpu');
  expect(tuned).toMatch(/workgroupSize 64: \d/);
});
