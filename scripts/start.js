import { prepare } from './prepare.js';

prepare();
await import('../examples/peaks.js');
