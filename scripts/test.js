import { installCommand, missingDevices } from './devices/index.js';
import { IN_CI } from './devices/probes.js';
import { prepare } from './prepare.js';
import { attemptScript, step } from './shell.js';

prepare();
let missing = await missingDevices();
if (IN_CI && missing.length > 0) {
  step('Installing browsers, drivers and peers', installCommand(missing));
  missing = await missingDevices();
}
step('Linting', 'npm run lint');
step('Type-checking', 'npm run typecheck');
const status = attemptScript('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
const reportStatus = IN_CI ? attemptScript('scripts/report-command.js', ['--quick']) : 0;

if (missing.length > 0) {
  console.log(`Not tried: ${missing.map(({ name }) => name).join(', ')}. On Debian or Ubuntu, add them with`);
  console.log(`  ${installCommand(missing)}`);
}
process.exit(status || reportStatus || (IN_CI && missing.length > 0 ? 1 : 0));
