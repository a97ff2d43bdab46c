import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { LibraryCache } from '../src/cache.js';
import { NO_COMPILER, newFolder } from './support.js';

/** A cache whose "libraries" are text, with a record of what it built and opened. */
function textCache({ folder = join(newFolder(), 'cache'), identity = 'cc 1', limits = undefined } = {}) {
  const [built, opened] = [[], []];
  const build = async (source, file) => {
    built.push(source);
    fs.writeFileSync(file, `code of ${source}`);
  };
  const open = (file) => opened[opened.push(fs.readFileSync(file, 'utf8')) - 1];
  const files = () => fs.readdirSync(folder).map((name) => join(folder, name));
  return { cache: new LibraryCache(folder, { identity, build }, open, limits), folder, built, opened, files };
}

function overwrite(file, contents) {
  fs.chmodSync(file, 0o700);
  fs.writeFileSync(file, contents);
}

describe.skipIf(process.platform === 'win32')('the cache', () => {
  test('builds once for each source and compiler, even when asked at the same time', async () => {
    const { cache, folder, built } = textCache();
    const loaded = await Promise.all(['a', 'a', 'b', 'a'].map((source) => cache.load(source)));
    expect(loaded.map(({ library }) => library)).toEqual(['code of a', 'code of a', 'code of b', 'code of a']);
    expect(built.toSorted()).toEqual(['a', 'b']);
    const [same, other] = [textCache({ folder }), textCache({ folder, identity: 'cc 2' })];
    for (const each of [same, other]) await each.cache.load('a');
    expect([same.built, other.built]).toEqual([[], ['a']]);
  });

  test('is closed to other users', async () => {
    const { cache, folder, files } = textCache();
    await cache.load('a');
    expect([folder, ...files()].map((path) => fs.statSync(path).mode & 0o077)).toEqual([0, 0]);
  });

  test.each([
    ['truncated', (file) => overwrite(file, 'code')],
    ['emptied', (file) => overwrite(file, '')],
    ['changed in one bit', (file) => overwrite(file, 'code of c')],
    ['replaced by a folder', (file) => [fs.rmSync(file), fs.mkdirSync(file)]],
  ])('rebuilds an entry that was %s, without opening it', async (_, damage) => {
    const { cache, built, opened, files } = textCache();
    await cache.load('a');
    damage(files()[0]);
    await cache.load('a');
    expect(built).toEqual(['a', 'a']);
    expect(opened).toEqual(['code of a', 'code of a']);
    expect(files().map((file) => fs.readFileSync(file, 'utf8'))).toEqual(['code of a']);
  });

  test.each([
    ['is open to others', (folder) => fs.chmodSync(folder, 0o777), /mode 700/],
    ['could be replaced by others', (folder) => fs.chmodSync(join(folder, '..'), 0o777), /others can write/],
    ['is a file', (folder) => [fs.rmSync(folder, { recursive: true }), fs.writeFileSync(folder, '')], /EEXIST/],
  ])('does without a folder that %s, and says so', async (_, spoil, reason) => {
    const { cache, folder, built } = textCache();
    await cache.load('a');
    spoil(folder);
    expect(await cache.load('a')).toEqual({ library: 'code of a', origin: expect.stringMatching(reason) });
    expect(built).toEqual(['a', 'a']);
  });

  test.each([
    { entries: 2, bytes: 1000 },
    { entries: 1000, bytes: 20 },
  ])('keeps within %o by dropping what was used longest ago', async (limits) => {
    const { cache, files } = textCache({ limits });
    for (const source of ['a', 'b']) await cache.load(source);
    for (const file of files()) fs.utimesSync(file, 1000, 1000);
    for (const source of ['a', 'c']) await cache.load(source);
    const kept = files().map((file) => fs.readFileSync(file, 'utf8'));
    expect(kept.sort()).toEqual(['code of a', 'code of c']);
  });

  test('clears away the builds of dead processes, and not those under way', async () => {
    const { cache, folder } = textCache();
    const [dead, live] = ['dead', 'live'].map((name) => join(folder, `omnifft-build-${name}`));
    for (const path of [dead, live]) fs.mkdirSync(path, { recursive: true, mode: 0o700 });
    fs.utimesSync(dead, 1000, 1000);
    await cache.load('a');
    expect([dead, live].map(fs.existsSync)).toEqual([false, true]);
  });
});

describe.skipIf(NO_COMPILER)('processes that share a cache', () => {
  const PROGRAM = `
    import { createPlan } from '@omnifft/core';
    import { native } from '@omnifft/native';
    const plan = await createPlan(native, { kind: 'rfft', shape: [4] });
    console.log(...plan.runSync(Float32Array.of(1, 2, 3, 4)), plan.explain().match(/code: (\\w+)/)[1]);`;

  test('race to fill it, reuse it, and repair it', async () => {
    const home = newFolder();
    const options = { cwd: new URL('..', import.meta.url), env: { ...process.env, XDG_CACHE_HOME: home } };
    const run = async () =>
      (await promisify(execFile)(process.execPath, ['--input-type=module', '-e', PROGRAM], options)).stdout.trim();
    for (const output of await Promise.all([run(), run(), run()])) expect(output).toMatch(/^10 0 -2 2 -2 0 /);
    expect(await run()).toBe('10 0 -2 2 -2 0 from');

    const folder = join(home, 'omnifft', 'native');
    for (const name of fs.readdirSync(folder)) {
      expect(name).toMatch(/\.so$/);
      overwrite(join(folder, name), fs.readFileSync(join(folder, name)).subarray(0, 5000));
    }
    expect(await run()).toBe('10 0 -2 2 -2 0 compiled');
  });
});
