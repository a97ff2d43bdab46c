import { prepare } from './prepare.js';

prepare();
await import('./report-command.js');
