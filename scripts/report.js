import { prepare } from './prepare.js';

prepare();
// npm runs scripts in the root, and the user's paths are from where they stand.
process.chdir(process.env.INIT_CWD ?? '.');
await import('./report-command.js');
