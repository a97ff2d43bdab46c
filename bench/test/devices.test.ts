import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { IN_CI } from '../../scripts/devices/probes.js';
import { findSwiftShader } from '../../scripts/devices/webgpu.devices.js';

test.skipIf(!IN_CI && !findSwiftShader())('the GPU and tensor contestants pass the check and are timed', () => {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const names = ['webgpu', 'jax-js', 'tfjs-cpu', 'tf.spectral-cpu', 'tfjs-webgpu', 'tf.spectral-webgpu'];
  const flags = ['--shapes', '64', '--batch', '4', '--precision', 'f32', '--quick', '--contestants', names.join()];
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const env = { XDG_RUNTIME_DIR: folder, ...process.env, VK_ICD_FILENAMES: findSwiftShader() };
  execFileSync(process.execPath, [cli, ...flags, '--out', join(folder, 'run.json')], { env, stdio: 'pipe' });

  const { measurements } = JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8')).suites[0].heats[0];
  expect(new Set(measurements.map(({ contestant, status }) => `${contestant} ${status}`))).toEqual(
    new Set(names.map((name) => `${name} ok`)),
  );
  const { timings } = measurements.find(({ contestant }) => contestant === 'webgpu');
  expect(Object.keys(timings).sort()).toEqual(['copy', 'firstRun', 'kernel', 'plan', 'run', 'transfers']);
});
