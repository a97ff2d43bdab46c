import { spawnSync } from 'node:child_process';
import { installCommand, missingDevices } from './devices/index.js';
import { findNode24 } from './devices/node.devices.js';
import { IN_CI } from './devices/probes.js';
import { prepare } from './prepare.js';
import { attemptScript, ROOT, step } from './shell.js';

const VITEST = 'node_modules/vitest/vitest.mjs';
const CONFORMANCE_SAMPLE = 'test/cpu-sample.test.ts';

/** vitest's arguments for the tests of the CPU backends that depend on the version of Node. */
const CPU_TESTS = [
  ...['js', 'wasm', 'threads', 'native'].map((name) => `backends/${name}/test/`),
  'test/faults.test.ts',
  'test/threads.test.ts',
  CONFORMANCE_SAMPLE,
  '--exclude=**/{conformance,sanitizer}.test.ts',
  '--testNamePattern=^(?!.*\\b(webgpu|webgl|tfjs|GPU|Chromium|Deno|Bun)\\b)',
];

/** Returns the exit code, which is 0 if there is no Node 24, or if it has just run all the tests. */
function testOnNode24() {
  const node = findNode24();
  if (node === undefined || node === process.execPath) return 0;
  console.error('Testing the CPU backends on Node 24…');
  return spawnSync(node, [VITEST, 'run', ...CPU_TESTS], { cwd: ROOT, stdio: 'inherit' }).status ?? 1;
}

prepare();
let missing = await missingDevices();
if (IN_CI && missing.length > 0) {
  step('Installing browsers, drivers and peers', installCommand(missing));
  missing = await missingDevices();
}
step('Linting', 'npm run lint');
step('Type-checking', 'npm run typecheck');
const words = process.argv.slice(2);
const status = attemptScript(VITEST, ['run', `--exclude=${CONFORMANCE_SAMPLE}`, ...words]);
// Outside CI, arguments choose some tests, and only those are run.
const node24Status = IN_CI || words.length === 0 ? testOnNode24() : 0;
const reportStatus = IN_CI ? attemptScript('scripts/report-command.js', ['--quick']) : 0;

if (missing.length > 0) {
  console.log(`Not tried: ${missing.map(({ name }) => name).join(', ')}. On Debian or Ubuntu, add them with`);
  console.log(`  ${installCommand(missing)}`);
}
process.exit(status || node24Status || reportStatus || (IN_CI && missing.length > 0 ? 1 : 0));
