import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const probe = fileURLToPath(new URL('programs/allocation.js', import.meta.url));

test.each(['wasm', 'js'])('runSync with an output allocates nothing on %s', (backend) => {
  const flags = [
    '--expose-gc',
    '--min-semi-space-size=64',
    '--max-semi-space-size=64',
    '--no-concurrent-recompilation',
  ];
  const { withoutOutput, ...withOutput } = JSON.parse(
    execFileSync(process.execPath, [...flags, probe, backend], { encoding: 'utf8' }),
  );
  // The smallest object takes 12 bytes or more, and the measurement itself a fraction of a byte for each run.
  for (const [name, bytesPerRun] of Object.entries(withOutput)) expect(bytesPerRun, name).toBeLessThan(1);
  expect(Object.keys(withOutput)).toHaveLength(11);
  expect(withoutOutput).toBeGreaterThan(12);
});
