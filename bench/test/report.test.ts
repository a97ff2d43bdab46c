import { expect, test } from 'vitest';
import { formatSuite } from '../dist/index.js';
import { formatSeconds } from '../dist/report/text.js';
import { summarise } from '../dist/timing.js';
import { workloadOf } from './helpers.js';

const CONTESTANTS = [
  { name: 'ours', ours: true },
  { name: 'peer', ours: false },
];

function timed(contestant, microseconds) {
  const timings = {
    plan: summarise([2e-3], 1),
    firstRun: summarise([1e-3], 1),
    run: summarise([microseconds / 1e6], 1),
  };
  return { contestant, status: 'ok', error: 0, timings };
}

const record = (length, ...measurements) => ({ workload: workloadOf('fft', 'f32', [length]), measurements });

function linesOf(comparison, benchmarks) {
  const text = formatSuite({ name: 'suite', title: 'Title', comparison, heats: benchmarks }, CONTESTANTS);
  return text.split('\n').map((line) => line.trim().replace(/ +/g, ' '));
}

test("ratios are a peer's fastest variant over ours, summarised where both were timed", () => {
  const lines = linesOf('peers', [
    record(1024, timed('ours', 1), timed('peer', 9), timed('peer', 8)),
    record(2048, timed('ours', 4), timed('peer', 2)),
    record(17, timed('ours', 1), { contestant: 'peer', status: 'unsupported', reason: 'even only' }),
    record(18, timed('ours', 1), { contestant: 'peer', status: 'wrong', reason: 'far off' }),
  ]);
  expect(lines).toEqual(
    expect.arrayContaining([
      '1024 1.00 µs 51.2 8.00 µs 6.40',
      '17 1.00 µs 0.35 - -',
      '18 1.00 µs 0.38 WRONG -',
      '1024 8.00',
      'geo. mean 2.00',
      'least 0.50',
      'peer unsupported: even only',
      'peer WRONG at f32 fft 18: far off',
    ]),
  );
});

test('a workload is timed as a ratio to its baseline', () => {
  const lines = linesOf('baseline', [{ ...record(1009, timed('ours', 5)), baseline: record(1024, timed('ours', 2)) }]);
  expect(lines).toContain('1009 fft 1024 5.00 µs 10.1 2.00 µs 2.50');
  expect(lines).toContain('most 2.50');
});

test('planning time is also given as a number of warm runs', () => {
  expect(linesOf('planning', [record(64, timed('ours', 100))])).toContain('64 2.00 ms 3.00 ms 100 µs 30.0');
});

test('scaling gives time per N·log N relative to the baseline, and memory relative to the input', () => {
  const long = record(2 ** 20, { ...timed('ours', 3072), workingBytes: 2 ** 22 });
  const lines = linesOf('scaling', [{ ...long, baseline: record(1024, timed('ours', 1)) }]);
  expect(lines).toContain('1048576 3.07 ms 34.1 1.50 0.50');
});

test('times keep three digits across a change of unit', () => {
  expect([4.56e-8, 9.996e-7, 0.01234, 12].map(formatSeconds)).toEqual(['45.6 ns', '1.00 µs', '12.3 ms', '12.0 s']);
});

test("a device's kernel and transfer times are shown with its share of the copy roofline", () => {
  const { timings, ...measurement } = timed('ours', 50);
  const [kernel, copy, transfers] = [40e-6, 10e-6, 90e-6].map((seconds) => summarise([seconds], 1));
  const lines = linesOf('peers', [record(1024, { ...measurement, timings: { ...timings, kernel, copy, transfers } })]);
  expect(lines).toContain('1024 40.0 µs 50.0 µs 90.0 µs 10.0 µs 25.0%');
});
