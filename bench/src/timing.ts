import type { Timer } from './contestant.js';
import type { Method, Timing } from './results.js';
import { median } from './statistics.js';

export const FULL_METHOD: Method = { rounds: 9, sampleSeconds: 0.008, warmUpSeconds: 0.05 };
export const QUICK_METHOD: Method = { rounds: 3, sampleSeconds: 0.003, warmUpSeconds: 0.025 };

/** A gain smaller than this is noise, not a new tier of compiled code. */
const SETTLED = 0.9;
/** Bounds the jump in repetitions after a sample too short for the clock to resolve. */
const MAX_GROWTH = 16;
/** Samples aim past their least length, so that a slightly faster one still counts. */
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
    if (spent >= warmUpSeconds && perRun > SETTLED * best) return repetitions;
    best = Math.min(best, perRun);
  }
}

/** One runner in an alternation. */
export interface Lane {
  readonly time: Timer;
  /** Its timer threw. It takes no further part, and the others go on. */
  fail(error: unknown): void;
}

/**
 * Takes one sample from each lane in turn, round after round, so that a slow spell of the machine falls on all alike.
 * Each round starts one lane later. Lanes that failed are left out of the result.
 */
export async function alternate(lanes: readonly Lane[], method: Method): Promise<Map<Lane, Timing>> {
  const running = new Map<Lane, { repetitions: number; samples: number[] }>();
  for (const lane of lanes) {
    try {
      running.set(lane, { repetitions: await warmUp(lane.time, method), samples: [] });
    } catch (error) {
      lane.fail(error);
    }
  }
  for (let round = 0; round < method.rounds; round++) {
    for (let turn = 0; turn < lanes.length; turn++) {
      const lane = lanes[(round + turn) % lanes.length];
      const state = running.get(lane);
      try {
        state?.samples.push((await lane.time(state.repetitions)) / state.repetitions);
      } catch (error) {
        running.delete(lane);
        lane.fail(error);
      }
    }
  }
  return new Map([...running].map(([lane, { samples, repetitions }]) => [lane, summarise(samples, repetitions)]));
}
