import { prepare } from './prepare.js';

prepare();
if (process.argv.length > 2) {
  await import('../packages/cli/bin/omnifft.js');
} else {
  await import('../examples/peaks.js');
  console.log('\nFor the command line, run: npm start -- --help');
}
