import { prepare } from './prepare.js';

prepare();
await import('../bench/dist/cli.js');
