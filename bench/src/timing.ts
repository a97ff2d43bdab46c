import type { Timer } from './contestant.js';
import type { Method, Timing } from './results.js';
import { median } from './statistics.js';

export const FULL_METHOD: Method = { rounds: 9, sampleSeconds: 0.008, warmUpSeconds: 0.05 };
export const QUICK_METHOD: Method = { rounds: 3, sampleSeconds: 0.003, warmUpSeconds: 0.025 };

/**
 * The warm-up goes on while a run takes at most this share of the best time so far. A smaller gain is noise, and not a
 * new tier of compiled code.
 */
const SETTLED_RATIO = 0.9;
/** Bounds the jump in repetitions after a sample too short for the clock to resolve. */
const MAX_GROWTH = 16;
/** Samples aim for this multiple of their least duration, so that a slightly faster sample is still long enough. */
const HEADROOM = 1.2;

export function summarise(samples: readonly number[], repetitions: number): Timing {
  return { best: Math.min(...samples), median: median(samples), worst: Math.max(...samples), repetitions, samples };
}

/**
 * Runs until the warm-up time has passed and the speed has stopped rising: V8 optimises hot WASM and JavaScript in the
 * background, and only later calls get the new code. Gives the repetitions that fill a sample at the best speed seen.
 */
export async function warmUp(time: Timer, { sampleSeconds, warmUpSeconds }: Method): Promise<number> {
  let repetitions = 1;
  let spent = 0;
  let best = Number.POSITIVE_INFINITY;
  for (;;) {
    const seconds = await time(repetitions);
    spent += seconds;
    if (seconds < sampleSeconds) {
      repetitions = Math.ceil(repetitions * Math.min(MAX_GROWTH, (HEADROOM * sampleSeconds) / seconds));
      continue;
    }
    const perRun = seconds / repetitions;
    if (spent >= warmUpSeconds && perRun > SETTLED_RATIO * best) return repetitions;
    best = Math.min(best, perRun);
  }
}

/** One of the timers that `alternate` samples. */
export interface TimingTarget {
  readonly time: Timer;
  /** Called if the timer throws. The target is then dropped, and the others go on. */
  fail(error: unknown): void;
}

/**
 * Warms up every target, then takes one sample from each, round after round, so that a temporary slowdown of the
 * machine affects all alike. Each round starts one target later. Targets that failed are left out of the result.
 */
export async function alternate(targets: readonly TimingTarget[], method: Method): Promise<Map<TimingTarget, Timing>> {
  const running = new Map<TimingTarget, { repetitions: number; samples: number[] }>();
  for (const target of targets) {
    try {
      running.set(target, { repetitions: await warmUp(target.time, method), samples: [] });
    } catch (error) {
      target.fail(error);
    }
  }
  for (let round = 0; round < method.rounds; round++) {
    for (let offset = 0; offset < targets.length; offset++) {
      const target = targets[(round + offset) % targets.length];
      const state = running.get(target);
      try {
        state?.samples.push((await target.time(state.repetitions)) / state.repetitions);
      } catch (error) {
        running.delete(target);
        target.fail(error);
      }
    }
  }
  return new Map([...running].map(([target, { samples, repetitions }]) => [target, summarise(samples, repetitions)]));
}
