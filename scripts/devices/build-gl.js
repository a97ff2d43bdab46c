// Builds the addon of the gl package, which the everyday install skips because it takes minutes.
// The result is cached outside the checkout, where it outlives `npm ci`.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { step } from '../shell.js';
import { CACHE_FOLDER } from './cache.js';
import { GL_ADDON, GL_FOLDER } from './webgl.devices.js';

function copy(from, to) {
  const partial = `${to}.${process.pid}`;
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, partial);
  renameSync(partial, to);
}

const { version } = JSON.parse(readFileSync(join(GL_FOLDER, 'package.json'), 'utf8'));
const name = `gl-${version}-abi${process.versions.modules}-${process.platform}-${process.arch}.node`;
const cached = join(CACHE_FOLDER, name);

if (existsSync(cached)) copy(cached, GL_ADDON);
else {
  // Node's own headers, where it came with them, spare node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include', 'node', 'node.h')) ? `--nodedir="${prefix}"` : '';
  step('Building gl', `npx --no -- node-gyp rebuild --directory=node_modules/gl --jobs=max ${headers}`);
  copy(GL_ADDON, cached);
}
