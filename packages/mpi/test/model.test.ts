import { estimate } from '@omnifft/mpi';
import { describe, expect, test } from 'vitest';
import { fastest } from '../dist/plan/measure.js';

const cube = (length, order = 'transposed') => ({
  kind: 'fft',
  shape: [length, length, length],
  precision: 'f64',
  order,
});
const machine = { latency: 1e-5, bandwidth: 1e9, flops: 1e10 };

describe('the cost model', () => {
  const points = 256 ** 3 / 64;
  const compute = (5 * points * 24) / machine.flops;
  const transfer = (16 * points) / machine.bandwidth;

  test.each([
    [[64, 1], 'collective', compute + transfer + 63 * machine.latency],
    [[8, 8], 'collective', compute + 2 * transfer + 14 * machine.latency],
    [[64, 1], 'two-step', compute + 2 * transfer + 14 * machine.latency],
  ])('prices the grid %j with the %s exchange by its formula', (grid, exchange, seconds) => {
    expect(estimate(cube(256), { ranks: 64, grid, exchange, machine }).seconds).toBeCloseTo(seconds, 12);
  });

  test('counts the messages of ranks that have something, however many there are', () => {
    const secondsAt = (latency, ranks) =>
      estimate(cube(10, 'natural'), { ranks, grid: [ranks / 4, 4], exchange: 'collective', machine: { latency } })
        .seconds;
    const messagesOn = (ranks) => Math.round(secondsAt(2, ranks) - secondsAt(1, ranks));
    // Rank 0's partners in its row, in its column, and on the way back to natural order.
    expect(messagesOn(12)).toBe(3 + 2 + 5);
    expect(messagesOn(2 ** 30)).toBe(3 + 9 + 11);
  });

  test('takes slabs on few ranks, and pencils once slabs would leave most idle', () => {
    expect(estimate(cube(256), { ranks: 8 }).grid).toEqual([8, 1]);
    expect(estimate(cube(256), { ranks: 4096 }).grid[1]).toBeGreaterThanOrEqual(16);
  });

  test('takes the ring for long messages, and two steps for many short ones', () => {
    expect(estimate(cube(512), { ranks: 4 }).exchange).toBe('ring');
    expect(estimate({ kind: 'fft', shape: [1024, 1024] }, { ranks: 1024 }).exchange).toBe('two-step');
  });

  test('gives a transform and its inverse one grid', () => {
    for (const ranks of [6, 48, 360, 4096]) {
      const spec = { shape: [30, 500, 77], order: 'transposed' };
      const [forward, inverse] = ['rfft', 'irfft'].map((kind) => estimate({ kind, ...spec }, { ranks }));
      expect(inverse.grid).toEqual(forward.grid);
    }
  });
});

test('timing overrules the model only for a gain above a tenth', () => {
  const timings = (ring) => new Map(Object.entries({ collective: 1, ring, 'two-step': 2 }));
  expect(fastest(timings(0.91), 'collective')).toBe('collective');
  expect(fastest(timings(0.89), 'collective')).toBe('ring');
});

test.each([
  [{ kind: 'rfft', shape: [64] }, {}, 'UNSUPPORTED', 'two axes or more'],
  [{ shape: [] }, {}, 'INVALID_ARGUMENT', 'received []'],
  [{ shape: [8, 0] }, {}, 'INVALID_ARGUMENT', 'shape[1]'],
  [{ shape: [2 ** 20, 2 ** 20, 2 ** 20] }, {}, 'TOO_LARGE', 'the limits are'],
  [{ axes: [0] }, {}, 'INVALID_ARGUMENT', "unknown key 'axes'"],
  [{ precision: 'f16' }, {}, 'INVALID_ARGUMENT', "'f32', 'f64'"],
  [{ order: 'any' }, {}, 'INVALID_ARGUMENT', "'natural', 'transposed'"],
  [{}, { ranks: 0 }, 'INVALID_ARGUMENT', 'ranks'],
  [{}, { ranks: 2 ** 31 }, 'INVALID_ARGUMENT', 'at most 2147483647'],
  [{}, { grid: [3, 2] }, 'INVALID_ARGUMENT', 'two factors of the 4 ranks'],
  [{}, { grid: [2, 2], decomposition: 'slab' }, 'INVALID_ARGUMENT', 'not both'],
  [{ shape: [8, 8] }, { grid: [2, 2] }, 'INVALID_ARGUMENT', '[4, 1]'],
  [{ shape: [8, 8] }, { decomposition: 'pencil' }, 'INVALID_ARGUMENT', "received 'pencil'"],
  [{}, { exchange: 'tree' }, 'INVALID_ARGUMENT', "received 'tree'"],
  [{}, { machine: { latency: -1 } }, 'INVALID_ARGUMENT', 'machine.latency'],
  [{}, { messageLimit: 2 ** 31 }, 'INVALID_ARGUMENT', 'at most 2147483647'],
])('%j with %j is refused', (spec, options, code, text) => {
  expect(() => estimate({ ...cube(8), ...spec }, { ranks: 4, ...options })).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(text) }),
  );
});
