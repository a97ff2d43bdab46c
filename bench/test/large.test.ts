import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Cube } from '../dist/large/cube.js';

test('the out-of-core bench checks and measures both cases', () => {
  const cli = fileURLToPath(new URL('../dist/large/cli.js', import.meta.url));
  const words = ['--file-side', '48', '--memory-side', '48', '--rounds', '1', '--backend', 'wasm'];
  const report = execFileSync(process.execPath, [cli, ...words], { encoding: 'utf8' });
  expect(report.match(/error \d\.\de-[78]/g)).toHaveLength(3);
  expect(report).toMatch(/limited over unlimited: \d.*peak memory of the process: \d/s);
});

test('the out-of-core check refuses a wrong spectrum', () => {
  expect(() => new Cube(4).check(() => new Float32Array(32))).toThrow(/wrong/);
});
