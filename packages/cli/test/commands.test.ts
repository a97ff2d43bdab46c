import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { planSync } from 'omnifft';
import { readNpy } from 'omnifft/node';
import { describe, expect, test } from 'vitest';
import { Terminal } from '../dist/terminal.js';
import { integer, npy, sine, wav } from './files.js';
import { expectRefusal, inEmptyFolders, json, omnifft, recorder } from './support.js';

inEmptyFolders();

const BIN = fileURLToPath(new URL('../bin/omnifft.js', import.meta.url));
const MANUAL = readFileSync(new URL('../../../docs/cli.md', import.meta.url), 'utf8');
const COMMANDS = ['devices', 'explain', 'tune', 'transform', 'spectrum', 'spectrogram'];
const doubles = (shape, values) => npy('<f8', shape, Buffer.from(Float64Array.from(values).buffer));
const near = (values) => values.map((value) => expect.closeTo(value, 9));
const valuesOf = async (path) => [...(await readNpy(path)).data];

describe('the command', () => {
  test('has help, and the manual has every flag in it', async () => {
    for (const command of COMMANDS) {
      const { status, stdout } = await omnifft(`${command} --help`);
      expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: omnifft ${command}`)]);
      for (const flag of stdout.match(/--[a-z-]+/g)) expect(MANUAL).toContain(flag);
    }
    expect(await omnifft('--version')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
    expect(await omnifft('')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Commands:') });
  });

  test("runs the manual's examples, which print the manual's fields", async () => {
    writeFileSync('birds.wav', wav([sine(2000, 0.5)]));
    writeFileSync('frames.npy', doubles([100, 1023], new Float64Array(102_300).fill(1)));
    const examples = [...MANUAL.matchAll(/^omnifft (.*)$/gm)].map(([, line]) => line);
    expect(examples.length).toBeGreaterThan(10);
    for (const line of examples) {
      const [command] = line.split(' ');
      const { version, ...fields } = await json(command === 'tune' ? `${line} -b wasm --time-limit 0.05` : line);
      // A field that is printed can never be withdrawn, so each must be one that the manual promises.
      const rows = MANUAL.split('## In scripts')[1]
        .split('\n')
        .filter((row) => row.startsWith(`| \`${command}\``) || (command.startsWith('spectr') && /^\| Both/.test(row)));
      const promised = rows
        .flatMap((row) => row.split('|')[2].replace('`null`', '').match(/`.*?`/g))
        .join()
        .match(/\w+/g);
      const printed = [fields, ...(fields.results ?? fields.peaks ?? [])].flatMap(Object.keys);
      expect([version, new Set(printed)]).toEqual([1, new Set(promised)]);
    }
  });

  test.each([
    ['spektrum a.wav', 'Did you mean spectrum?', 2],
    ['explain fft', "missing required argument 'shape'", 2],
    ['explain fft 8 9', 'too many arguments', 2],
    ['explain fft 8 --axis 0', 'Did you mean --axes?', 2],
    ['explain fft 8.5', 'lengths such as 512x1024', 2],
    ['explain fft 0', 'shape', 2],
    ['explain wavelet 8', 'rfft', 2],
    ['explain fft 8 --set colour=red', 'colour', 2],
    ['explain fft 8 --set shape=9', 'shape is given twice', 2],
    ['explain fft 8 --memory-limit lots', 'a size such as', 2],
    ['explain fft 8 --backend wasm --precision f16', 'f16', 3],
    ['explain fft 4096 --backend wasm --memory-limit 10', '--memory-limit', 1],
    ['explain fft 8 --wisdom .', '. is not a regular file', 2],
    ['tune fft 8', '--wisdom', 2],
    ['tune fft 8 --wisdom new/', "'new/' is not a file's path", 2],
  ])('refuses `%s` in one line', (line, cause, status) => expectRefusal(line, cause, {}, status));

  test('gives an error as JSON too, and its process has the exit code', () => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, '--json', 'spectrum', 'a.wav'], {
      encoding: 'utf8',
    });
    const message = 'cannot read a.wav: no such file or directory';
    expect([status, stderr]).toEqual([2, `omnifft: ${message}\n`]);
    expect(JSON.parse(stdout)).toEqual({ version: 1, error: { code: 'INVALID_ARGUMENT', message } });
  });

  test('lists the devices with nothing else on standard output, and ends by itself', () => {
    const { status, stdout } = spawnSync(process.execPath, [BIN, 'devices', '--json'], {
      encoding: 'utf8',
      timeout: 100_000,
    });
    const { backends } = JSON.parse(stdout);
    expect([status, ...backends.map(({ name }) => name)]).toEqual([
      0,
      'wasm',
      'js',
      'threads',
      'native',
      'webgpu',
      'webgl',
      'tfjs',
    ]);
    for (const { available, device, reason } of backends) expect(available ? device : reason).toMatch(/\w/);
  });

  test.each([true, false])('long work has a bar only on a terminal: %s', async (isTTY) => {
    const [stdout, stderr] = [recorder(), recorder(isTTY)];
    await new Terminal({ stdout, stderr }, false).withProgress('work', async (onProgress) => {
      await pause(350);
      onProgress({ done: 1, total: 4, detail: 'pass 1' });
    });
    expect([stdout.text, stderr.text]).toEqual(['', isTTY ? expect.stringMatching(/work █{6}░{18} 25% pass 1/) : '']);
  });
});

test.each([
  ['rfft 8x128 --axes -1 --norm ortho', { kind: 'rfft', shape: [8, 128], axes: [-1], norm: 'ortho' }],
  [
    'convolve 480 --set kernelShape=9 --set mode=same',
    { kind: 'convolve', shape: [480], kernelShape: [9], mode: 'same' },
  ],
  ['stft 999 --set nFft=64 --set window=kaiser,8', { kind: 'stft', shape: [999], nFft: 64, window: ['kaiser', 8] }],
])("explain %s is the plan's explanation", async (words, spec) => {
  const explanation = planSync(spec, { backend: 'wasm' }).explain();
  expect(await json(`explain ${words} -b wasm`)).toEqual({ version: 1, spec, backend: 'wasm', explanation });
});

describe('tune', () => {
  const tune = (words) => `tune ${words} -w w.json -b wasm --time-limit 0.05`;
  const stored = () => JSON.parse(readFileSync('w.json', 'utf8'));

  test('writes wisdom that explain uses, measures afresh, and keeps all else in the file', async () => {
    const { results } = await json(tune('fft 96 8x8'));
    expect(results.map(({ spec, seconds }) => [spec.shape, seconds])).toEqual([
      [[96], stored().entries[0].seconds],
      [[8, 8], stored().entries[1].seconds],
    ]);
    const [first, second] = stored().entries;
    const foreign = { ...first, host: 'another machine' };
    const edited = JSON.stringify({
      ...stored(),
      entries: [foreign, { ...first, knobs: { strategy: 'stockham' }, seconds: 99 }, second],
    });

    const { stdout, stderr } = await omnifft('explain fft 96 -b wasm -w w.json', {
      'w.json': Buffer.from(`\ufeff${edited}`, 'utf16le'),
    });
    expect(stdout).toMatch(/wisdom: .*stockham/);
    expect(stderr).toMatch(/^omnifft: skipped 1 entry of w.json \(foreign/);

    await json(tune('fft 96'));
    expect(stored().entries).toEqual([foreign, second, expect.objectContaining({ problem: first.problem })]);
    expect(stored().entries[2].seconds).not.toBe(99);
  });

  test('the other commands take the winner, and estimate a problem that has none', async () => {
    await json('tune rfft 256 -w w.json -b js --time-limit 0', { 'w.json': '' });
    const rivals = ['wasm', 'js', 'threads', 'native', 'webgpu', 'webgl', 'tfjs'];
    const entries = [{ ...stored().entries[0], rivals, seconds: 1e-9 }];
    const files = {
      'w.json': JSON.stringify({ ...stored(), entries }),
      'a.wav': wav([sine(1000)], { bits: 32, tag: 3 }),
      'a.npy': npy('<f4', [256], Buffer.alloc(1024)),
    };
    expect(await json('spectrum a.wav --n-fft 256 -w w.json', files)).toMatchObject({ backend: 'js' });
    expect((await json('transform rfft a.npy b.npy -w w.json')).explanation).toMatch(/^backend: js; .* measured it/);
    expect((await json('explain rfft 256 -w w.json')).explanation).toMatch(/^backend: js .* measured it/);
    expect((await json('explain rfft 512 -w w.json')).explanation).toMatch(/^backend: .* expects it/);
  });

  test.each(['my notes', '{"name":"a package"}', 'null'])('leaves alone a file that holds %s', async (text) => {
    await expectRefusal(tune('fft 8'), 'w.json is not wisdom', { 'w.json': text });
    await expectRefusal('explain fft 8 -w w.json', 'w.json is not wisdom');
    expect(readFileSync('w.json', 'utf8')).toBe(text);
  });
});

describe('transform', () => {
  test.each([1, 2, 3])('reads big-endian integers in Fortran order from version %i', async (version) => {
    const data = Buffer.concat([1, 0, 2, -1, 3, 0, 4, 1].map((value) => integer(value, 2, true)));
    const result = await json('transform rfft a.npy b.npy --axes 1', {
      'a.npy': npy('>i2', [2, 4], data, { version, isFortran: true }),
    });
    expect(result).toMatchObject({ output: 'b.npy', shape: [2, 3], dtype: 'complex128' });
    expect(await valuesOf('b.npy')).toEqual(near([10, 0, -2, 2, -2, 0, 0, 0, 0, 2, 0, 0]));
  });

  test('gets an odd length back, and passes on the fields of other kinds', async () => {
    await json('transform rfft a.npy b.npy --norm ortho', { 'a.npy': doubles([3], [1, 2, 4]) });
    const { stdout } = await omnifft('transform irfft b.npy c.npy --norm ortho --set shape=3 -b js');
    expect(stdout).toBe('Wrote c.npy: 3 float64, on js\n');
    expect(await valuesOf('c.npy')).toEqual(near([1, 2, 4]));
    expect(await json('transform dct a.npy d.npy --set type=1 --precision f32')).toMatchObject({ dtype: 'float32' });
    expect(await valuesOf('d.npy')).toEqual([9, -3, 1]);
  });

  test('takes a file that is larger than --memory-limit', async () => {
    const length = 2 ** 16;
    const files = {
      'a.npy': doubles(
        [length],
        Array.from({ length }, (_, at) => (at === 3 ? 1 : 0)),
      ),
    };
    await json('transform fft a.npy b.npy -b wasm --memory-limit 256K', files);
    const errors = (await valuesOf('b.npy')).map((value, at) =>
      Math.abs(value - Math[at % 2 ? 'sin' : 'cos']((-6 * Math.PI * (at >> 1)) / length)),
    );
    expect([errors.length, errors.every((error) => error < 1e-13)]).toEqual([2 * length, true]);
  });

  test('names the fault of a file, and overwrites nothing unasked', async () => {
    const whole = doubles([2], [1, 2]);
    await expectRefusal('transform fft a.npy b.npy', 'b.npy exists; pass --overwrite', {
      'a.npy': whole,
      'b.npy': 'mine',
    });
    await expectRefusal('transform fft c.npy b.npy --overwrite', 'c.npy is truncated', {
      'c.npy': whole.subarray(0, -1),
    });
    await expectRefusal('transform fft b.npy d.npy', 'b.npy is not a .npy file');
    expect(readFileSync('b.npy', 'utf8')).toBe('mine');
    await json('transform fft a.npy a.npy --overwrite');
    expect(await valuesOf('a.npy')).toEqual(near([3, 0, -1, 0]));
    expect(readdirSync('.').sort()).toEqual(['a.npy', 'b.npy', 'c.npy']);
  });

  test.skipIf(process.platform === 'win32')('leaves no file behind when it is interrupted', async () => {
    const header = doubles([2 ** 16, 1024], []);
    writeFileSync('a.npy', header);
    truncateSync('a.npy', header.length + 2 ** 29);
    const child = spawn(process.execPath, [
      BIN,
      ...'transform rfft a.npy b.npy --axes 1 -b js --memory-limit 1M'.split(' '),
    ]);
    const ended = once(child, 'exit');
    while (readdirSync('.').length === 1 && child.exitCode === null) await pause(5);
    child.kill('SIGINT');
    expect([await ended, readdirSync('.')]).toEqual([[130, null], ['a.npy']]);
  });
});
