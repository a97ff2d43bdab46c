import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { checkResult, referenceFor } from '../dist/check/verdict.js';
import { omnifftFunction } from '../dist/contestants/omnifft-function.js';
import { omnifftBackends } from '../dist/contestants/omnifft-plan.js';
import { watchEventLoop } from '../dist/first-call/event-loop.js';
import { drawWorkloads, NEW_SIZE_CASES } from '../dist/first-call/new-size-cases.js';
import { timeNewSizes } from '../dist/first-call/new-sizes.js';
import { stallWorkloads } from '../dist/first-call/stalls.js';
import { formatColdStart, formatNewSizes } from '../dist/first-call/tables.js';
import { parseOptions } from '../dist/node/options.js';
import { BRIEF_METHOD, conjugate, naiveSpectrum, workloadOf } from './helpers.js';

describe('choosing the suites', () => {
  const chosen = (line) =>
    parseOptions(line.split(' ').filter(Boolean), ['js']).firstCallSuites.map(({ name }) => name);

  test('they run when named, and in a run with no filter', () => {
    expect(chosen('--quick')).toEqual(['new-sizes', 'cold-start', 'stalls', 'streams']);
    expect(chosen('--suites pow2,stalls')).toEqual(['stalls']);
    expect(chosen('--suites pow2')).toEqual([]);
  });

  test.each(['--shapes 8', '--contestants js', '--precision f32', '--max-points 64'])('%s does not apply', (filter) => {
    expect(chosen(filter)).toEqual([]);
    expect(() => chosen(`--suites stalls ${filter}`)).toThrow(`${filter.split(' ')[0]} does not apply to stalls`);
  });
});

describe('new sizes', () => {
  test.each(NEW_SIZE_CASES)('$name in $range: the draw is seeded, in range, and never repeats a size', (each) => {
    const { warmUps, workloads } = drawWorkloads(each, false);
    const sizes = [...warmUps, ...workloads].flatMap(({ shape, batch }) => (batch > 1 ? batch : shape));
    expect(workloads).toHaveLength(each.count);
    expect(new Set(sizes).size).toBe(sizes.length);
    expect(sizes.filter((size) => !(size >= each.range[0] && size <= each.range[1]))).toEqual([]);
    expect(drawWorkloads(each, false).workloads).toEqual(workloads);
  });

  const ofLengths = (first, count) => Array.from({ length: count }, (_, at) => workloadOf('fft', 'f64', [first + at]));
  const drawn = { warmUps: ofLengths(2, 2), workloads: ofLengths(4, 12) };

  /** A contestant that logs its calls, and claims that a call of length n takes n seconds. */
  function standIn(name, log, wrongLength = 0) {
    const plan = (workload) => {
      const [length] = workload.shape;
      let spectrum: Float64Array;
      return {
        write(input) {
          spectrum = naiveSpectrum(workload, input);
        },
        time(repetitions) {
          log.push({ name, length, repetitions });
          return length * repetitions;
        },
        read: () => (length === wrongLength ? conjugate(spectrum) : spectrum),
      };
    };
    return { name, ours: false, contestant: { plan } };
  }

  test('each contestant gets one call of each size, in alternating blocks, and warm-ups do not count', async () => {
    const log = [];
    const measurements = await timeNewSizes(drawn, [standIn('a', log), standIn('b', log)]);
    const lengths = drawn.workloads.map(({ shape }) => shape[0]);
    expect(measurements.map(({ seconds }) => seconds)).toEqual([lengths, lengths]);
    expect(log.map(({ name }) => name).join('')).toBe(`aabb${'b'.repeat(10)}${'a'.repeat(10)}aabb`);
    expect(log.every(({ repetitions }) => repetitions === 1)).toBe(true);
  });

  test('a size is repeated only after its first call, and the time is for one call', async () => {
    const log = [];
    const repeated = { ...standIn('repeated', log), repeated: { ...BRIEF_METHOD, sampleSeconds: 100 } };
    const [again, first] = await timeNewSizes(drawn, [repeated, standIn('first', log)]);
    expect(again.seconds).toEqual(first.seconds);
    for (const { shape } of drawn.workloads) {
      const calls = log.filter(({ length }) => length === shape[0]);
      expect(calls[0].name).toBe('first');
      expect(calls.at(-1).repetitions).toBeGreaterThan(1);
    }
  });

  test('one wrong result discards all the times of its contestant', async () => {
    const [wrong, right] = await timeNewSizes(drawn, [standIn('a', [], 9), standIn('b', [])]);
    expect(wrong).toEqual({ contestant: 'a', ours: false, status: 'wrong', reason: expect.stringContaining('fft 9:') });
    expect(right.status).toBe('ok');
  });

  test('the figure is a ratio of means, and is left out without a peer', () => {
    const ours = { contestant: 'function', status: 'ok', seconds: [1, 11] };
    const row = { peer: 'scipy', contestants: [], workloads: ofLengths(4, 2) };
    const text = formatNewSizes([
      { ...row, label: 'both', measurements: [ours, { contestant: 'scipy', status: 'ok', seconds: [1, 2] }] },
      { ...row, label: 'alone', measurements: [ours] },
    ]);
    expect(text).toMatch(/both +2 +6.00 s +11.0 s +scipy +1.50 s +4.00\n/);
    expect(text).toMatch(/alone +2 +6.00 s +11.0 s +scipy +- +-\n/);
  });

  test.each([14, 15])(
    'the check of irfft passes a function and a plan of length %i, and no other result',
    async (n) => {
      const reference = referenceFor(workloadOf('irfft', 'f64', [n]));
      const js = (await omnifftBackends('')).find(({ name }) => name === 'js');
      for (const loader of [omnifftFunction(''), js]) {
        const prepared = await (await loader.load()).plan(reference.workload);
        await prepared.write(reference.input.slice());
        await prepared.time(1);
        const result = Float64Array.from(await prepared.read());
        expect(reference.errorOf(result)).toBeLessThan(1e-13);
        expect(() => checkResult(reference, result.toReversed(), 'reversed')).toThrow(/relative error/);
      }
    },
  );
});

test("the cold-start table gives the import's share, and the ratio of medians", () => {
  const timed = (contestant, median, importing) => ({
    contestant,
    status: 'ok',
    timings: { total: { median, best: 1, worst: 9 }, import: { median: importing } },
  });
  const measurements = [timed('omnifft', 8, 6), timed('fft.js', 2, 1)];
  expect(formatColdStart({ workload: workloadOf('rfft', 'f64', [2048]), measurements })).toMatch(
    /omnifft +8.00 s +1.00 s +9.00 s +6.00 s +75.0% +4.00\n/,
  );
});

// These assertions hold at any speed: a busy machine can only lengthen the spans that they bound from below.
describe('stalls', () => {
  function hold(milliseconds) {
    const end = performance.now() + milliseconds;
    while (performance.now() <= end);
  }

  test('the call itself is counted apart, and microtasks do not free the event loop', async () => {
    const [result, { returnSeconds, stallSeconds, totalSeconds }] = await watchEventLoop(async () => {
      hold(30);
      for (let step = 0; step < 4; step++) {
        await Promise.resolve();
        hold(5);
      }
      return 'result';
    });
    expect(result).toBe('result');
    expect(returnSeconds).toBeGreaterThan(0.03);
    expect(stallSeconds).toBeGreaterThan(0.02);
    expect(returnSeconds + stallSeconds).toBeCloseTo(totalSeconds, 9);
  });

  test('the stall is the longest span, and not the sum of the spans', async () => {
    const [, { stallSeconds, totalSeconds }] = await watchEventLoop(async () => {
      for (const milliseconds of [10, 30, 10]) {
        await sleep(5);
        hold(milliseconds);
      }
    });
    expect(stallSeconds).toBeGreaterThan(0.03);
    expect(totalSeconds - stallSeconds).toBeGreaterThan(0.01);
  });

  test.each([true, false])('the length of the rfft is prime (quick: %s)', (quick) => {
    const [length] = stallWorkloads(quick).find(({ kind }) => kind === 'rfft').shape;
    for (let divisor = 2; divisor * divisor <= length; divisor++) expect(length % divisor).not.toBe(0);
  });
});

describe('as a process', () => {
  const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-bench-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function bench(suite, nodeFlags = []) {
    const out = join(folder, `${suite}.json`);
    const args = [...nodeFlags, CLI, '--suites', suite, '--quick', '--rounds', '2', '--out', out];
    const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    return { status, stdout, results: JSON.parse(readFileSync(out, 'utf8')) };
  }

  test('new-sizes times and checks every row', () => {
    const { status, stdout, results } = bench('new-sizes');
    expect(status, stdout).toBe(0);
    expect(results).toMatchObject({ format: 'omnifft-bench', version: 1, suites: [] });
    expect(results.newSizes).toHaveLength(NEW_SIZE_CASES.length);
    for (const { label, peer, contestants, workloads, measurements } of results.newSizes) {
      const isAbsent = contestants.some(({ name, available }) => name === peer && !available);
      if (isAbsent) expect(stdout).toMatch(/scipy +absent/);
      const names = isAbsent && !process.env.CI ? ['function'] : ['function', peer];
      const seconds = workloads.map(() => expect.any(Number));
      expect(measurements, label).toMatchObject(names.map((contestant) => ({ contestant, status: 'ok', seconds })));
      expect(stdout).toContain(label);
    }
  });

  test('cold-start takes a sample of each library in each round', () => {
    const { status, stdout, results } = bench('cold-start');
    expect(status, stdout).toBe(0);
    const { measurements } = results.coldStart;
    expect(measurements).toMatchObject(
      ['omnifft/sync', 'omnifft', 'fft.js'].map((contestant) => ({ contestant, status: 'ok' })),
    );
    for (const { timings } of measurements) {
      expect(timings.import.samples.map((seconds, at) => seconds < timings.total.samples[at])).toEqual([true, true]);
    }
  });

  test('stalls removes SharedArrayBuffer in every other process, and a process that fails is recorded', () => {
    // The children inherit this flag. It fails those that ran an STFT with no SharedArrayBuffer.
    const preload = `process.on('exit', () => {
      if (!globalThis.SharedArrayBuffer && process.argv[2].includes('stft')) process.exitCode = 7;
    })`;
    const { status, stdout, results } = bench('stalls', [
      `--import=data:text/javascript,${encodeURIComponent(preload)}`,
    ]);
    expect(status, stdout).toBe(1);
    expect(stdout).toContain('without shared memory: the process ended with 7');
    expect(results.stalls.map(({ sharedArrayBuffer }) => sharedArrayBuffer)).toEqual(
      Array(4).fill([true, false]).flat(),
    );
    for (const { workload, sharedArrayBuffer, measurement } of results.stalls) {
      expect(measurement.status).toBe(workload.kind === 'stft' && !sharedArrayBuffer ? 'failed' : 'ok');
      if (measurement.status !== 'ok') continue;
      expect(measurement).toMatchObject({ progressReports: expect.any(Number), workers: expect.any(Number) });
      expect(measurement.peakBytes).toBeGreaterThan(2 ** 20);
      expect(measurement.returnSeconds + measurement.stallSeconds).toBeLessThan(measurement.totalSeconds + 1e-9);
    }
  });
});
