import { geometricMean } from '@omnifft/bench';
import type { BenchmarkRecord, Platform } from '../format.js';
import { distinct, isOurs, type PlatformEntry } from './platforms.js';
import { copyOf, lengthOf, timingsOf } from './times.js';

/** The library as a whole: its fastest backend for each workload. */
export const LIBRARY = 'omnifft';

export interface Efficiency {
  /** Against the fastest implementation on the platform. */
  readonly application: number;
  /** Against a copy of the same bytes. */
  readonly architectural: number;
}

export interface PlatformSet {
  readonly name: string;
  readonly entries: readonly PlatformEntry[];
  /** Those that every one of the platforms ran. */
  readonly lengths: readonly number[];
}

const SETS: readonly (readonly [string, (platform: Platform) => boolean])[] = [
  ['All', () => true],
  ['CPUs', ({ api }) => api === 'cpu'],
  ['WebGPU', ({ api }) => api === 'webgpu'],
  ['Hardware GPUs', ({ processor }) => processor === 'gpu'],
  ['All hardware', ({ processor }) => processor === 'gpu' || processor === 'cpu'],
];

/** Leaves out a set that is empty, or the same as an earlier one. */
export function platformSets(all: readonly PlatformEntry[]): PlatformSet[] {
  const sets: PlatformSet[] = [];
  for (const [title, holds] of SETS) {
    const entries = all.filter(({ platform }) => holds(platform));
    const isSame = (other: PlatformSet): boolean =>
      other.entries.length === entries.length && other.entries.every((entry) => entries.includes(entry));
    if (entries.length === 0 || sets.some(isSame)) continue;
    const ran = entries.map(({ platform }) => platform.speed.map(lengthOf));
    const software = entries.filter(({ platform }) => platform.processor === 'software').length;
    const name = software === 0 ? title : `${title} (${software === entries.length ? '' : 'with '}software)`;
    sets.push({ name, entries, lengths: ran[0].filter((length) => ran.every((lengths) => lengths.includes(length))) });
  }
  return sets;
}

/** The library, its backends, and then the peers. */
export function applicationsOf(entries: readonly PlatformEntry[]): string[] {
  const present = entries.flatMap(({ platform }) => platform.contestants).filter(({ available }) => available);
  return distinct([LIBRARY, ...present.toSorted((a, b) => Number(b.ours) - Number(a.ours)).map(({ name }) => name)]);
}

/** Infinity unless it gave the right result. A backend that failed conformance has not. */
function secondsOf(platform: Platform, benchmark: BenchmarkRecord, application: string): number {
  const nonconforming = platform.backends
    .filter(({ conformance }) => conformance.failures.length > 0)
    .map(({ name }) => name);
  const names = benchmark.measurements
    .map(({ contestant }) => contestant)
    .filter(
      (name) =>
        (application === LIBRARY ? isOurs(platform, name) : name === application) && !nonconforming.includes(name),
    );
  return Math.min(...names.map((name) => timingsOf(benchmark, name)?.run.best ?? Infinity));
}

/** The geometric mean over the lengths, and so zero if the application cannot do one of them. */
export function efficiencyOf(platform: Platform, application: string, lengths: readonly number[]): Efficiency {
  const benchmarks = platform.speed.filter((benchmark) => lengths.includes(lengthOf(benchmark)));
  const against = (ideal: (benchmark: BenchmarkRecord) => number[]): number =>
    geometricMean(
      benchmarks.map((benchmark) => {
        const [seconds, least] = [secondsOf(platform, benchmark, application), Math.min(...ideal(benchmark))];
        return seconds === Infinity ? 0 : least === Infinity ? Number.NaN : Math.min(1, least / seconds);
      }),
    );
  return {
    application: against((benchmark) =>
      benchmark.measurements.map(({ contestant }) => secondsOf(platform, benchmark, contestant)),
    ),
    architectural: against(({ measurements }) =>
      measurements.flatMap(({ timings }) => (timings && copyOf(timings)?.best) ?? []),
    ),
  };
}

/** Pennycook, Sewall and Lee: the harmonic mean, which is zero if any platform is unsupported. */
export function scoreOf({ entries, lengths }: PlatformSet, application: string): Efficiency {
  const each = entries.map(({ platform }) => efficiencyOf(platform, application, lengths));
  const mean = (kind: keyof Efficiency): number =>
    each.length / each.reduce((sum, efficiency) => sum + 1 / efficiency[kind], 0);
  return { application: mean('application'), architectural: mean('architectural') };
}
