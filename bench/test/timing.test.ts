import { describe, expect, test } from 'vitest';
import { gigaflops, timeLoop } from '../dist/index.js';
import { geometricMean, median } from '../dist/statistics.js';
import { alternate, summarise, warmUp } from '../dist/timing.js';
import { workloadOf } from './helpers.js';

const METHOD = { rounds: 4, sampleSeconds: 0.01, warmUpSeconds: 0.05 };

/** Makes timing targets on one simulated clock. The cost of a run may depend on the simulated time. */
function fakeMachine() {
  const machine = {
    now: 0,
    calls: [],
    errors: [],
    target: (name, costAt) => ({
      time(repetitions) {
        const seconds = repetitions * costAt(machine.now);
        machine.now += seconds;
        machine.calls.push(name);
        return seconds;
      },
      fail: (error) => machine.errors.push(error.message),
    }),
  };
  return machine;
}

test('statistics', () => {
  expect(median([10, 2, 3])).toBe(3);
  expect(median([10, 2, 3, 5])).toBe(4);
  expect(geometricMean([0.5, 2, 27])).toBeCloseTo(3, 12);
  expect(summarise([3, 1, 8], 5)).toEqual({ best: 1, median: 3, worst: 8, repetitions: 5, samples: [3, 1, 8] });
});

test('GFLOP/s counts all axes and the batch, and half for real data', () => {
  expect(gigaflops(workloadOf('fft', 'f32', [1024]), 1e-6)).toBeCloseTo(51.2);
  expect(gigaflops(workloadOf('rfft', 'f32', [32, 32], 3), 1e-6)).toBeCloseTo(76.8);
});

test('an asynchronous loop is timed to its end', async () => {
  let finished = false;
  await timeLoop(async () => {
    await new Promise((resolve) => setTimeout(resolve));
    finished = true;
  })(1);
  expect(finished).toBe(true);
});

describe('warm-up', () => {
  test('lasts its time and finds repetitions that fill a sample', async () => {
    const machine = fakeMachine();
    const repetitions = await warmUp(machine.target('a', () => 50e-9).time, METHOD);
    expect(machine.now).toBeGreaterThanOrEqual(METHOD.warmUpSeconds);
    expect(repetitions * 50e-9).toBeGreaterThanOrEqual(METHOD.sampleSeconds);
    expect(repetitions * 50e-9).toBeLessThan(2 * METHOD.sampleSeconds);
  });

  test('goes on while the code is still getting faster', async () => {
    const machine = fakeMachine();
    await warmUp(machine.target('a', (now) => 1e-6 * Math.max(1, 2 ** ((0.2 - now) * 30))).time, METHOD);
    expect(machine.now).toBeGreaterThan(0.2);
  });

  test('copes with a clock too coarse to see one run', async () => {
    const repetitions = await warmUp((count) => Math.floor(count * 50e-9 * 1000) / 1000, METHOD);
    expect(repetitions * 50e-9).toBeGreaterThanOrEqual(METHOD.sampleSeconds);
    expect(repetitions * 50e-9).toBeLessThan(4 * METHOD.sampleSeconds);
  });

  test('runs a slow transform only twice', async () => {
    const machine = fakeMachine();
    expect(await warmUp(machine.target('a', () => 1).time, METHOD)).toBe(1);
    expect(machine.calls).toHaveLength(2);
  });
});

describe('alternation', () => {
  test('samples the targets round-robin, starting one target later each round', async () => {
    const machine = fakeMachine();
    await alternate(
      ['a', 'b', 'c'].map((name) => machine.target(name, () => 1e-3)),
      METHOD,
    );
    expect(machine.calls.slice(-12).join('')).toBe('abc' + 'bca' + 'cab' + 'abc');
  });

  test('a temporary slowdown widens the spread of every target and changes no best time', async () => {
    const machine = fakeMachine();
    const slowdown = (now) => (now > 0.2 && now < 0.35 ? 3 : 1);
    const costs = [1e-6, 4e-6];
    const targets = costs.map((cost) => machine.target('', (now) => cost * slowdown(now)));
    const timings = await alternate(targets, { ...METHOD, rounds: 9 });
    targets.forEach((target, i) => {
      expect(timings.get(target).samples).toHaveLength(9);
      expect(timings.get(target).best / costs[i]).toBeCloseTo(1);
      expect(timings.get(target).worst / costs[i]).toBeCloseTo(3);
    });
  });

  test.each([0, 0.15])('a target that throws after %d s is dropped, and the others go on', async (deadline) => {
    const machine = fakeMachine();
    const dying = machine.target('dying', (now) => {
      if (now >= deadline) throw new Error('lost');
      return 1e-6;
    });
    const sound = machine.target('sound', () => 1e-6);
    const timings = await alternate([dying, sound], METHOD);
    expect([...timings.keys()]).toEqual([sound]);
    expect(timings.get(sound).samples).toHaveLength(METHOD.rounds);
    expect(machine.errors).toEqual(['lost']);
  });
});
