import { gigaflops, median } from '@omnifft/bench';
import type { BenchmarkRecord, Timing, Timings } from '../format.js';

/** A ratio of times must exceed this to count as a real change. */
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

/** The timings of the contestant's fastest variant that passed the check. */
export function timingsOf({ measurements }: BenchmarkRecord, name: string): Timings | undefined {
  return measurements
    .flatMap(({ contestant, status, timings }) => (contestant === name && status === 'ok' && timings ? [timings] : []))
    .sort((a, b) => a.run.best - b.run.best)[0];
}

/** The time of the transform itself: the kernels by the device's clock if it has one, and otherwise the whole run. */
export const workOf = ({ kernel, run }: Timings): Timing => kernel ?? run;

/** The time of a plain copy of the same bytes, by the same clock as `workOf`. */
export const copyOf = ({ copy, awaitedCopy }: Timings): Timing | undefined => copy ?? awaitedCopy;

export interface Speedup {
  /** The best time before, over the best time after. Above 1, `after` is faster. */
  readonly ratio: number;
  /** Whether the change is large and consistent enough to stand out from the noise. */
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

/**
 * The samples of `whole` less those of `part`. The two were timed in the same rounds, so samples are subtracted in
 * pairs.
 */
function difference(whole: Timing | undefined, part: Timing | undefined): number[] {
  if (!whole || !part) return [];
  return whole.samples.map((sample, round) => Math.max(0, sample - (part.samples[round] ?? part.median)));
}

/**
 * Splits a backend's time on one benchmark into phases. Planning is timed only once for each size, since later plans
 * would be cached, so its spread is taken over all the benchmarks.
 */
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
