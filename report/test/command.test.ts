import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../dist/node/command.js';
import { platform, resultsWith, STORED, scratchFolder, stored, timing } from './helpers.js';

const ABSENT = { runtime: 'Deno', api: 'webgl', command: [], absent: 'Deno is not installed' };

async function report(args, launchers = [ABSENT]) {
  const [out, errors] = [[], []];
  const environment = {
    withLaunchers: (use) => use(launchers),
    print: (text) => out.push(text),
    complain: (line) => errors.push(line),
    progress() {},
  };
  return { code: await runCommand(args, environment), out: out.join('\n'), errors };
}

function fileOf(contents) {
  const path = join(scratchFolder(), 'file.json');
  writeFileSync(path, typeof contents === 'string' ? contents : JSON.stringify(contents));
  return path;
}

const edited = (edit) => {
  const results = stored();
  edit(results.runs[0], results);
  return results;
};
const resultsIn = (folder) => JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));

test('files merge, each run once, and fields from a later release survive', async () => {
  const other = edited((run) => Object.assign(run, { id: 'other', battery: 0.5 }));
  const out = scratchFolder();
  expect(await report(['merge', STORED, fileOf(other), STORED, '--out', out])).toMatchObject({ code: 0, errors: [] });
  expect(readdirSync(out)).toEqual(['index.html', 'results.json', 'summary.md']);
  expect(resultsIn(out).runs).toEqual([...stored().runs, ...other.runs]);
  expect(readFileSync(join(out, 'summary.md'), 'utf8')).toMatch(
    /Linux x64 \\#2: Node WebGPU on SwiftShader \(software\) \| \d+ of \d+ \(sample\)/,
  );
});

test.each([
  [JSON.stringify(stored()).slice(0, 500), /is not JSON, or is cut short/],
  ['null', /is not a report's result file/],
  [{ format: 'omnifft-bench', version: 1 }, /its format is "omnifft-bench"/],
  [{ format: 'omnifft-report', version: 2 }, /has version 2, and this checkout reads up to 1/],
  [edited((_, file) => (file.runs = [])), /damaged at runs: Expected at least one run/],
  [
    edited((run) => (run.platforms[1].speed[0].measurements[0].timings.run.best = null)),
    /damaged at runs.0.platforms.1.speed.0.measurements.0.timings.run.best/,
  ],
  [edited((run) => (run.platforms[0].backends[0].outputs[0].base64 = 'AAAA')), /whole number of f32/],
  [edited((run) => (run.label = 'edited')), /two different runs have the id/],
])('a bad file gets one line, and nothing is written: %#', async (contents, message) => {
  const out = join(scratchFolder(), 'new');
  expect(await report(['merge', STORED, fileOf(contents), '--out', out])).toMatchObject({
    code: 2,
    errors: [expect.stringMatching(message)],
  });
  expect(existsSync(out)).toBe(false);
});

test.each([[['merge', STORED]], [['--quick']], [['page']]])('%j overwrites nothing', async (args) => {
  const out = scratchFolder();
  writeFileSync(join(out, 'results.json'), 'precious');
  expect(await report([...args, '--out', out])).toMatchObject({
    code: 2,
    errors: [expect.stringContaining('is not empty')],
  });
  expect(readFileSync(join(out, 'results.json'), 'utf8')).toBe('precious');
});

test.each([
  [['--fast'], /Unknown option '--fast'/],
  [['--quick', '--full'], /exclude each other/],
  [['--only', 'opera'], /takes some of deno, webgl; received 'opera'/],
  [['blend'], /unknown command 'blend'/],
  [['merge'], /at least one file/],
  [['merge', 'no-such-file.json'], /cannot read no-such-file.json/],
  [['compare', STORED, STORED, '--quick'], /compare has no option --quick/],
  [['page', '--port', '1e9'], /--port takes a number/],
])('%j is refused', async (args, message) => {
  expect(await report(args)).toMatchObject({ code: 2, errors: [expect.stringMatching(message)] });
});

test('a crash fails only its own platform, and absent platforms are reported', async () => {
  const script = (source) => [process.execPath, '-e', source];
  const outcome = JSON.stringify({ platform: platform('Node', { js: 1 }) });
  const launchers = [
    { runtime: 'Bun', api: 'cpu', command: script("throw new Error('no luck')") },
    { runtime: 'Node', api: 'cpu', command: script(`fs.writeFileSync(process.argv.at(-1), '${outcome}')`) },
    ABSENT,
  ];
  const out = scratchFolder();
  expect(await report(['--out', out], launchers)).toEqual({
    code: 1,
    out: expect.stringContaining('Absent: Deno WebGL: Deno is not installed'),
    errors: ['Fault: Bun CPU: it ended with code 1: Error: no luck'],
  });
  expect(resultsIn(out).runs[0].platforms).toHaveLength(1);
  expect((await report(['--only', 'node,deno', '--out', scratchFolder()], launchers)).code).toBe(0);
});

test('compare fails only for a change for the worse', async () => {
  const [fast, slow] = [0.001, 0.002].map((wasm) => fileOf(resultsWith(platform('X', { wasm }))));
  expect(await report(['compare', fast, slow])).toMatchObject({
    code: 1,
    out: expect.stringContaining('| 1.00 ms | 2.00 ms | 2.00× slower |'),
  });
  expect(await report(['compare', slow, fast])).toMatchObject({
    code: 0,
    out: expect.stringContaining('0 slower, 1 faster'),
  });
  expect(await report(['compare', STORED, STORED])).toMatchObject({
    code: 0,
    out: expect.stringContaining('0 slower, 0 faster'),
  });
  const quick = fileOf(resultsWith(platform('X', { wasm: timing(0.002, 0.002, 0.002) })));
  expect(await report(['compare', fast, quick])).toMatchObject({
    code: 0,
    out: expect.stringContaining('too few samples'),
  });
  expect((await report(['compare', fast, STORED])).code).toBe(2);
});
