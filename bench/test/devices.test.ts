import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { IN_CI } from '../../scripts/devices/probes.js';
import { currentLavapipeEnv, findCurrentLavapipe, findSwiftShader } from '../../scripts/devices/webgpu.devices.js';

/** Runs the bench on a small batch, in an environment that chooses the driver, and gives its result file. */
function benchOn(driver, names, shapes = '64') {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const flags = ['--shapes', shapes, '--batch', '4', '--precision', 'f32', '--quick', '--contestants', names.join()];
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const env = { XDG_RUNTIME_DIR: folder, ...process.env, ...driver };
  execFileSync(process.execPath, [cli, ...flags, '--out', join(folder, 'run.json')], { env, stdio: 'pipe' });
  return JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8'));
}

test.skipIf(!IN_CI && !findSwiftShader())('the GPU and tensor contestants pass the check and are timed', () => {
  const names = ['webgpu', 'jax-js', 'tfjs-cpu', 'tf.spectral-cpu', 'tfjs-webgpu', 'tf.spectral-webgpu'];
  const { measurements } = benchOn({ VK_ICD_FILENAMES: findSwiftShader() }, names).suites[0].heats[0];
  expect(new Set(measurements.map(({ contestant, status }) => `${contestant} ${status}`))).toEqual(
    new Set(names.map((name) => `${name} ok`)),
  );
  const { timings } = measurements.find(({ contestant }) => contestant === 'webgpu');
  expect(Object.keys(timings).sort()).toEqual(['copy', 'firstRun', 'kernel', 'plan', 'run', 'transfers']);
});

const AGAINST_VKFFT = ['webgpu-as-on-hardware', 'vkfft'];

test.skipIf(!IN_CI && !findCurrentLavapipe())('VkFFT is reported as absent if its worker cannot be built', () => {
  const { contestants, suites } = benchOn({ ...currentLavapipeEnv(8), CC: 'no-such-compiler' }, AGAINST_VKFFT);
  expect(contestants.find(({ name }) => name === 'vkfft')).toMatchObject({
    available: false,
    reason: expect.stringContaining('no-such-compiler'),
    remedy: expect.stringContaining('libvkfft-dev'),
  });
  expect(suites[0].heats[0].measurements).toMatchObject([{ contestant: AGAINST_VKFFT[0], status: 'ok' }]);
});

test.skipIf(!existsSync('/usr/include/vkFFT.h') || !findCurrentLavapipe())('VkFFT passes the check', () => {
  const { heats } = benchOn(currentLavapipeEnv(8), ['vkfft'], '6x16,17').suites[0];
  expect(heats.flatMap(({ measurements }) => measurements.map(({ status }) => status))).toEqual(['ok', 'ok']);
});
