import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { listCases } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { LAVAPIPE_8 } from '../../backends/webgpu/test/drivers.js';
import { keyOf, shardOf } from '../../scripts/conformance/suite.js';
import { currentLavapipeEnv } from '../../scripts/devices/webgpu.devices.js';

const script = (name) => fileURLToPath(new URL(`../../scripts/conformance/${name}.js`, import.meta.url));
const ALL = listCases(js);
/** The third scenario alone, which is a short transform. */
const [SMALL, CASES] = [['--shard', '3/100000'], shardOf(ALL, 3, 100_000)];

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'omnifft-conformance-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function node(words, env) {
  const options = { encoding: 'utf8', env: { XDG_RUNTIME_DIR: tmpdir(), ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, words, options);
  return { status, stdout, stderr, ran: stderr.match(/^\d+\/\d+ /gm)?.length ?? 0 };
}
const run = (words, env) => node([script('command'), '--out', folder, ...words], env);
const onlyFile = () => join(folder, readdirSync(folder)[0]);

test('the shards hold every case once, and are of like sizes', () => {
  const shards = [1, 2, 3, 4, 5, 6, 7].map((number) => shardOf(ALL, number, 7));
  expect(shards.flat().map(keyOf).sort()).toEqual(ALL.map(keyOf).sort());
  expect(new Set(ALL.map(keyOf)).size).toBe(ALL.length);
  for (const { length } of shards) expect(Math.abs(length / (ALL.length / 7) - 1)).toBeLessThan(0.05);
});

test('a run resumes after a line that was cut short, and a shard is not called the whole', () => {
  const first = run(['js', ...SMALL]);
  expect(first).toMatchObject({ status: 0, ran: CASES.length });
  expect(first.stdout).toContain(
    `Whole suite: ${CASES.length} passed, 0 failed, 0 omitted, ${ALL.length - CASES.length} not run`,
  );
  expect(first.stdout).not.toContain('has passed');
  writeFileSync(onlyFile(), readFileSync(onlyFile(), 'utf8').slice(0, -10));
  expect(run(['js', ...SMALL, '--status'])).toMatchObject({ status: 1, ran: 0 });
  expect(run(['js', ...SMALL])).toMatchObject({ status: 0, ran: 1 });
});

test('the whole suite is passed only when every case has, on this device', () => {
  const { description } = js.open();
  const store = (lastDevice) => {
    const deviceOf = (at) => (at === ALL.length - 1 ? lastDevice : description);
    const lines = ALL.map((info, at) => JSON.stringify({ ...info, passed: true, backend: 'js', device: deviceOf(at) }));
    writeFileSync(join(folder, 'made-up.jsonl'), lines.join('\n'));
    return run(['js', '--status']);
  };
  expect(store('another')).toMatchObject({ status: 1, stdout: expect.stringContaining(' 1 not run') });
  expect(store(description)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('has passed the whole suite'),
  });
});

test('a crash fails its own case, the others go on, and the next run tries it again', () => {
  // This ends a worker in place of its sending the first case's result.
  const crash = join(folder, 'crash.mjs');
  writeFileSync(
    crash,
    `const send = process.send?.bind(process);
    if (send) process.send = (message, done) => message.result?.precision === '${CASES[0].precision}' ? process.exit(9) : send(message, done);`,
  );
  const crashed = run(['js', ...SMALL], { NODE_OPTIONS: `--import ${pathToFileURL(crash)}` });
  expect(crashed).toMatchObject({ status: 1, ran: CASES.length });
  expect(crashed.stdout).toContain(`Failed: ${keyOf(CASES[0])}: exception: its process ended with code 9`);
  expect(crashed.stdout).toContain(`${CASES.length - 1} passed, 1 failed`);
  expect(run(['js', ...SMALL])).toMatchObject({ status: 0, ran: 1 });
});

test.each([
  [['cuda'], 'name one backend'],
  [['js', '--shard', '3/2'], '--shard takes k/n'],
  [['js', '--shard', '99999/99999'], 'has no cases'],
  [['js', '--lavapipe', '8'], 'only for webgpu'],
])('%j is refused', (words, message) => {
  expect(run(words)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(folder)).toEqual([]);
});

test.skipIf(LAVAPIPE_8.skipped)('webgpu gets the dataflow of hardware on a software driver', () => {
  const code = `
    const { backendNamed } = await import('${pathToFileURL(script('suite'))}');
    const device = await (await backendNamed('webgpu')).open();
    const isFused = (strategy) => Boolean(device.target({ kind: 'f32' }, { strategy }).tile);
    console.log(device.description.includes('software'), isFused(undefined), isFused('stockham'));`;
  expect(node(['--input-type=module', '-e', code], currentLavapipeEnv(8)).stdout).toBe('true true false\n');
});
