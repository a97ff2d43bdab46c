import { prepare } from './prepare.js';

prepare();
await import('./conformance/command.js');
