import { gigaflops, median } from '@omnifft/bench';
import type { BenchmarkRecord, Timing, Timings } from '../format.js';

/** A smaller change is never called real. */
export const LEAST_CHANGE = 1.05;
/** Of all pairs of samples, one from each side, the share that must agree on which is faster. */
const AGREEING_PAIRS = 0.9;

export function workloadName({ workload }: BenchmarkRecord): string {
  const { precision, kind, shape, batch } = workload;
  return `${precision} ${kind} ${shape.join('×')}${batch > 1 ? `, batch of ${batch}` : ''}`;
}

export const lengthOf = ({ workload }: BenchmarkRecord): number =>
  workload.shape.reduce((points, side) => points * side);

/** In GFLOP/s. The report times only complex transforms. */
export function rateOf({ workload }: BenchmarkRecord, seconds: number): number {
  return gigaflops({ ...workload, kind: 'fft', precision: 'f32' }, seconds);
}

/** Of the contestant's fastest variant that passed the check. */
export function timingsOf({ measurements }: BenchmarkRecord, name: string): Timings | undefined {
  return measurements
    .flatMap(({ contestant, status, timings }) => (contestant === name && status === 'ok' && timings ? [timings] : []))
    .sort((a, b) => a.run.best - b.run.best)[0];
}

/** By the device's clock, where it has one. */
export const workOf = ({ kernel, run }: Timings): Timing => kernel ?? run;

/** Covers the same span as `workOf`. */
export const copyOf = ({ copy, awaitedCopy }: Timings): Timing | undefined => copy ?? awaitedCopy;

export interface Speedup {
  /** Of the best samples. Above 1, `after` is faster. */
  readonly ratio: number;
  /** It stands out from the noise. */
  readonly isClear: boolean;
}

export function speedupOf(before: Timing, after: Timing, leastChange = LEAST_CHANGE): Speedup {
  const ratio = before.best / after.best;
  const [slow, fast] = ratio > 1 ? [before.samples, after.samples] : [after.samples, before.samples];
  const agreeing = slow.flatMap((a) => fast.filter((b) => a > b)).length / (slow.length * fast.length);
  return { ratio, isClear: agreeing >= AGREEING_PAIRS && Math.max(ratio, 1 / ratio) > leastChange };
}

export const PHASES = ['planning', 'dispatch', 'kernel', 'transfer'] as const;

export interface Spread {
  readonly phase: (typeof PHASES)[number];
  readonly least: number;
  readonly median: number;
  readonly most: number;
}

/** Round by round, since the two spans alternated. */
function difference(whole: Timing | undefined, part: Timing | undefined): number[] {
  if (!whole || !part) return [];
  return whole.samples.map((sample, round) => Math.max(0, sample - (part.samples[round] ?? part.median)));
}

/** A size is new to the planner only once, so the spread of planning is over all the heats' sizes. */
export function phasesOf(
  benchmarks: readonly BenchmarkRecord[],
  benchmark: BenchmarkRecord,
  backend: string,
): Spread[] {
  const timings = timingsOf(benchmark, backend);
  if (!timings) return [];
  const samples = {
    planning: benchmarks.flatMap((each) => timingsOf(each, backend)?.plan.samples ?? []),
    dispatch: timings.dispatch?.samples ?? [],
    kernel: timings.kernel?.samples ?? difference(timings.run, timings.dispatch),
    transfer: difference(timings.transfers, timings.run),
  };
  return PHASES.filter((phase) => samples[phase].length > 0).map((phase) => ({
    phase,
    least: Math.min(...samples[phase]),
    median: median(samples[phase]),
    most: Math.max(...samples[phase]),
  }));
}
