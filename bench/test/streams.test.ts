import { describe, expect, test } from 'vitest';
import { findChromium, IN_CI } from '../../scripts/devices/probes.js';
import { judge, measureStream, streamRows } from '../dist/first-call/streams.js';
import { formatStreams } from '../dist/first-call/tables.js';
import { Trial } from '../dist/streams/trial.js';

const trialOf = (microseconds, error = 1e-7) => ({
  makeSeconds: 1,
  error,
  seconds: microseconds.map((time) => time / 1e6),
});

test("a delay in one round is the worst block, and one in most rounds is the stream's slowest", () => {
  const measurement = judge([trialOf([10, 700, 5000]), trialOf([20, 800, 30]), trialOf([30, 600, 10])]);
  const row = { stream: 'echo', backend: 'js', host: 'node', blocks: 3, rounds: 3, measurement };
  expect(formatStreams([row])).toMatch(/echo +js +node +1.00 s +20.0 µs +700 µs +800 µs +5.00 ms +3 +9$/);
});

test.each([1e-2, null])('one round with an error of %s discards the times', (error) => {
  expect(judge([trialOf([1]), trialOf([1], error)])).toEqual({ status: 'wrong', reason: expect.any(String) });
});

test('a trial notices a block that was left out, and a stream that gave nothing', () => {
  const errorAfter = (blocks) => {
    const trial = new Trial({ stream: 'channelizer, 16', backend: 'wasm', blocks: 4 });
    for (const block of blocks) trial.keep(trial.stream.process(block));
    return trial.finish().error;
  };
  expect(errorAfter([0, 1, 2, 3])).toBeLessThan(1e-6);
  expect(errorAfter([0, 2, 3])).toBeGreaterThan(0.1);
  expect(errorAfter([])).toBeNull();
});

describe('a quick round', () => {
  async function expectTimed(row) {
    const { measurement } = await measureStream(row);
    expect(measurement).toMatchObject({ status: 'ok' });
    expect(measurement.meanSeconds).toBeGreaterThan(0);
    expect(measurement.slowestSeconds).toBe(measurement.worstSeconds);
  }
  const rowsIn = (wanted) => streamRows(1, true).filter(({ host }) => host === wanted);

  test.each(rowsIn('node'))('times and checks $stream in Node', expectTimed);
  test.skipIf(!IN_CI && !findChromium())("reads a worklet's times from Chromium's trace", () =>
    expectTimed(rowsIn('worklet')[0]),
  );
});
