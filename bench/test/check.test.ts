import { describe, expect, test } from 'vitest';
import { Reference, runBenchmark, TOLERANCE, Unsupported } from '../dist/index.js';
import { BRIEF_METHOD, conjugate, naiveContestant, naiveSpectrum, workloadOf } from './helpers.js';

const WORKLOADS = [
  workloadOf('fft', 'f64', [1]),
  workloadOf('fft', 'f64', [97]),
  workloadOf('fft', 'f32', [4, 3, 5], 2),
  workloadOf('rfft', 'f64', [64], 3),
  workloadOf('rfft', 'f32', [45]),
  workloadOf('rfft', 'f64', [5, 6]),
];

describe.each(WORKLOADS)('$precision $kind $shape, batch $batch', (workload) => {
  const reference = new Reference(workload);
  const spectrum = naiveSpectrum(workload, reference.input);
  const passes = (candidate) => reference.errorOf(candidate) <= TOLERANCE[workload.precision];

  test('accepts the true spectrum', () => {
    expect(reference.errorOf(spectrum)).toBeLessThan(1e-14);
  });

  test('rejects a fault in any one scalar', () => {
    for (let i = 0; i < spectrum.length; i++) {
      expect(passes(spectrum.with(i, spectrum[i] + 0.01)), `scalar ${i}`).toBe(false);
      expect(passes(spectrum.with(i, Number.NaN)), `NaN at ${i}`).toBe(false);
    }
  });

  test('rejects a transform that ignores any one input', () => {
    for (let i = 0; i < reference.input.length; i += 7) {
      expect(passes(naiveSpectrum(workload, reference.input.with(i, 0))), `input ${i}`).toBe(false);
    }
  });

  test('rejects the wrong sign, scale and length, and f32 offered as f64', () => {
    expect(passes(conjugate(spectrum))).toBe(false);
    expect(passes(spectrum.map((value) => value * 1.001))).toBe(false);
    expect(passes(spectrum.subarray(2))).toBe(false);
    expect(passes(Float32Array.from(spectrum))).toBe(workload.precision === 'f32');
  });
});

describe('in a benchmark', () => {
  const measure = async (contestants) => {
    const spec = { workload: workloadOf('fft', 'f64', [12]) };
    return (await runBenchmark(spec, new Map(Object.entries(contestants)), BRIEF_METHOD)).measurements;
  };

  test('a wrong contestant is reported and not timed', async () => {
    const wrong = naiveContestant(conjugate);
    const right = naiveContestant();
    const measurements = await measure({ wrong, right });
    expect(measurements[0]).toEqual({
      contestant: 'wrong',
      status: 'wrong',
      reason: expect.stringMatching(/first run/),
    });
    expect(measurements[1].status).toBe('ok');
    expect(wrong.runs).toBe(1);
    expect([wrong.disposed, right.disposed]).toEqual([1, 1]);
  });

  test('a contestant whose data grows from run to run has its timings discarded', async () => {
    const growing = naiveContestant((spectrum, runs) => spectrum.map((value) => value * 12 ** runs));
    expect(await measure({ growing })).toEqual([
      { contestant: 'growing', status: 'wrong', reason: expect.stringMatching(/after repeated runs/) },
    ]);
  });

  test('refusing a workload is told apart from crashing', async () => {
    const throwing = (error) => ({ plan: () => Promise.reject(error) });
    expect(await measure({ a: throwing(new Unsupported('f32 only')), b: throwing(new Error('oops')) })).toEqual([
      { contestant: 'a', status: 'unsupported', reason: 'f32 only' },
      { contestant: 'b', status: 'failed', reason: 'oops' },
    ]);
  });
});
