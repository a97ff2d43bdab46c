// The division of a bundled module into what Node loads at once and what it loads on demand.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { divide } from '../scripts/bundle/defer.js';
import { outputOf } from './loading.js';

const MODULE = `let count = 0;
const early = twice(2);
const TABLE = { key: 'from the table' };
class Box {
  value = early;
}
function twice(value) {
  return 2 * value;
}
function hot() {
  return ++count;
}
function reset() {
  count = 10;
}
function* cold(count) {
  reset();
  yield* [count, new Box().value, TABLE.key, hot()];
}
export { cold, hot };`;

const parts = divide(MODULE, new Set(['hot']), 'rest.cjs');

test('a function is deferred with whatever only it uses, and keeps its line', () => {
  for (const text of ['function* cold', 'class Box', 'const TABLE']) {
    expect(parts.kept).not.toContain(text);
    const lineIn = (code) => code.split('\n').findIndex((line) => line.includes(text));
    expect(lineIn(parts.deferred)).toBe(lineIn(MODULE));
  }
});

test('what initialises the module or shares a changing variable with it is kept', () => {
  for (const text of ['return 2 * value', 'count = 10', 'let count']) {
    expect(parts.kept).toContain(text);
    expect(parts.deferred).not.toContain(text);
  }
});

test('the two parts behave as the one module', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'main.mjs'), parts.kept);
  writeFileSync(join(folder, 'rest.cjs'), parts.deferred);
  const source = "import { cold, hot } from './main.mjs'; console.log([hot(), ...cold(7), hot()].join());";
  expect(await outputOf(source, folder)).toBe('1,7,4,from the table,11,12');
});
