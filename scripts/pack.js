import { join, relative } from 'node:path';
import { prepare } from './prepare.js';
import { ROOT } from './shell.js';
import { writeTarballs } from './tarballs.js';

prepare();
for (const path of Object.values(writeTarballs(join(ROOT, 'tarballs')))) console.log(relative(process.cwd(), path));
