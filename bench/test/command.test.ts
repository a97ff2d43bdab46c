import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { runCommand } from '../dist/node/command.js';
import { conjugate, naiveContestant } from './helpers.js';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'omnifft-bench-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
const newPath = () => join(folder, `${files++}.json`);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

describe('with stand-in contestants', () => {
  const loader = (name, ours, corrupt) => ({ name, ours, load: async () => naiveContestant(corrupt) });
  const absent = { name: 'gone', ours: false, remedy: 'get it', load: () => Promise.reject(new Error('not found')) };
  const SMALL = '--shapes 6 --precision f64 --quick';

  async function run(line, loaders = [loader('ours', true)], out = newPath()) {
    const printed = [];
    const errorOutput = [];
    const terminal = { print: (text) => printed.push(text), complain: (text) => errorOutput.push(text), progress() {} };
    const code = await runCommand(['--out', out, ...line.split(' ')], loaders, terminal);
    return { code, text: printed.join('\n'), errorOutput, out };
  }

  test('a wrong result of ours fails the command, and is still recorded', async () => {
    const { code, text, out } = await run(SMALL, [loader('ours', true, conjugate), loader('peer', false)]);
    expect(code).toBe(1);
    expect(text).toContain('ours WRONG at f64 fft 6');
    expect(readJson(out).suites[0].heats[0].measurements[0].status).toBe('wrong');
  });

  test('a wrong or absent peer is reported, and does not fail the command', async () => {
    const { code, text } = await run(SMALL, [loader('ours', true), loader('peer', false, conjugate), absent]);
    expect(code).toBe(0);
    expect(text).toContain('peer WRONG');
    expect(text).toContain('absent (not found). To add it: get it');
  });

  test('a run that times nothing fails', async () => {
    expect(await run(SMALL, [absent])).toMatchObject({ code: 1, errorOutput: ['bench: no contestant could be timed'] });
  });

  test('an existing file is refused before anything runs', async () => {
    const out = newPath();
    writeFileSync(out, 'precious');
    expect(await run(SMALL, undefined, out)).toMatchObject({ code: 2, text: '' });
    expect(readFileSync(out, 'utf8')).toBe('precious');
  });

  test.each([
    ['--sizes 8', /--sizes.*--help/],
    ['pow2', /'pow2'/],
    ['--suites', /--suites/],
    ['--suites pow3', /'pow3'.*pow2/],
    ['--contestants theirs', /'theirs'.*ours/],
    ['--precision f8', /'f8'.*f32, f64/],
    ['--shapes 0', /'0'/],
    ['--shapes 8x', /'8x'/],
    ['--shapes 1.5', /'1.5'/],
    ['--shapes 2^40', /the most is/],
    ['--shapes 8 --kind dct', /'dct'/],
    ['--kind rfft', /needs --shapes/],
    ['--batch 4', /needs --shapes/],
    ['--rounds 0', /positive integer/],
    ['--suites real --precision f64', /nothing to run/],
  ])('%s gets one line', async (line, message) => {
    const { code, errorOutput, out } = await run(line);
    expect(code).toBe(2);
    expect(errorOutput).toEqual([expect.stringMatching(message)]);
    expect(errorOutput[0]).not.toContain('\n');
    expect(existsSync(out)).toBe(false);
  });
});

describe('as a process', () => {
  const cli = (line, ...rest) => spawnSync(process.execPath, [CLI, ...line.split(' '), ...rest], { encoding: 'utf8' });

  test('prints help, and exits with 2 on a bad flag', () => {
    expect(cli('--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/wasm.*pffft[\s\S]*primes/) });
    expect(cli('--nope')).toMatchObject({ status: 2, stdout: '' });
  });

  test('writes every measurement to a versioned file', () => {
    const out = join(folder, 'new', 'results.json');
    const { status, stdout, stderr } = cli(
      '--shapes 96,4x6 --precision f32 --contestants wasm,js,function,pffft --quick --rounds 2 --out',
      out,
    );
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toContain("time over wasm's");

    const results = readJson(out);
    expect(results).toMatchObject({
      format: 'omnifft-bench',
      version: 1,
      machine: { architecture: process.arch },
      runtime: { name: 'node', version: process.versions.node, relaxedSimd: expect.any(Boolean) },
      method: { rounds: 2 },
    });
    const pffft = { name: 'pffft', ours: false, available: true, version: expect.stringMatching(/^\d+\.\d+/) };
    expect(results.contestants.at(-1)).toMatchObject(pffft);

    const [line, plane] = results.suites[0].heats;
    expect(plane.workload).toEqual({ kind: 'fft', precision: 'f32', shape: [4, 6], batch: 1 });
    expect(plane.measurements.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'unsupported']);
    expect(line.measurements.map(({ timings }) => timings.run.samples.length)).toEqual([2, 2, 2, 2]);
    expect(Object.keys(line.measurements[0].timings)).toEqual(['plan', 'firstRun', 'run']);
  });

  test('omnifft passes the check on real batches and their complex baselines', () => {
    const line =
      '--suites real-cost --shapes 30,5x7 --batch 3 --precision f64 --contestants wasm,js,function --quick --out';
    const out = newPath();
    const { status, stdout, stderr } = cli(line, out);
    expect(status, stdout + stderr).toBe(0);
    const measurements = readJson(out).suites[0].heats.flatMap((benchmark) => [
      ...benchmark.measurements,
      ...benchmark.baseline.measurements,
    ]);
    expect(measurements.map(({ status }) => status)).toEqual(Array(12).fill('ok'));
  });
});
