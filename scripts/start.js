import { prepare } from './prepare.js';

prepare();
if (process.argv.length > 2) {
  // npm starts a script in the repository's root, but the user's paths are from where they stand.
  process.chdir(process.env.INIT_CWD ?? '.');
  await import('../packages/cli/bin/omnifft.js');
} else {
  await import('../examples/peaks.js');
  console.log('\nFor the command line, run: npm start -- --help');
}
