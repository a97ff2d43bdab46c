import { geometricMean } from '@omnifft/bench';
import type { BenchmarkRecord, Platform } from '../format.js';
import { distinct, isOurs, type PlatformEntry } from './platforms.js';
import { copyOf, lengthOf, timingsOf } from './times.js';

/** The name under which omnifft is scored as a whole, by taking its fastest backend for each workload. */
export const LIBRARY = 'omnifft';

export interface Efficiency {
  /**
   * The time of the fastest implementation on the platform, over this implementation's time. It is NaN where no peer
   * ran, since omnifft would be measured against itself.
   */
  readonly application: number;
  /** The time of a plain copy of the same bytes, over this implementation's time. */
  readonly architectural: number;
}

export interface PlatformSet {
  readonly name: string;
  readonly entries: readonly PlatformEntry[];
  /** The transform lengths that every platform of the set ran. */
  readonly lengths: readonly number[];
}

const SETS: readonly (readonly [string, (platform: Platform) => boolean])[] = [
  ['All', () => true],
  ['CPUs', ({ api }) => api === 'cpu'],
  ['WebGPU', ({ api }) => api === 'webgpu'],
  ['Hardware GPUs', ({ processor }) => processor === 'gpu'],
  ['All hardware', ({ processor }) => processor === 'gpu' || processor === 'cpu'],
];

/** The sets of platforms to score. A set is left out if it is empty, or has the same members as an earlier set. */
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

/**
 * The implementations to score, which Pennycook calls applications: omnifft as a whole, its backends, and then the
 * peers.
 */
export function applicationsOf(entries: readonly PlatformEntry[]): string[] {
  const present = entries.flatMap(({ platform }) => platform.contestants).filter(({ available }) => available);
  return distinct([LIBRARY, ...present.toSorted((a, b) => Number(b.ours) - Number(a.ours)).map(({ name }) => name)]);
}

/**
 * An application's best time on a benchmark. It is Infinity if the application gave no correct result, or is a backend
 * that failed conformance on this platform.
 */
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

function benchmarksOf(platform: Platform, lengths: readonly number[]): BenchmarkRecord[] {
  return platform.speed.filter((benchmark) => lengths.includes(lengthOf(benchmark)));
}

/** Whether an implementation other than omnifft's gave a correct result. */
function hasPeer(platform: Platform, benchmark: BenchmarkRecord): boolean {
  return benchmark.measurements.some(
    ({ contestant }) => !isOurs(platform, contestant) && secondsOf(platform, benchmark, contestant) < Infinity,
  );
}

/** The platforms of a set on which no peer ran any of its lengths. Application efficiency leaves them out. */
export function withoutPeers({ entries, lengths }: PlatformSet): PlatformEntry[] {
  return entries.filter(({ platform }) => !benchmarksOf(platform, lengths).some((each) => hasPeer(platform, each)));
}

/**
 * An application's efficiency on one platform. It is the geometric mean over the lengths, and so is zero if the
 * application cannot do one of them. Application efficiency takes only the lengths that a peer ran too.
 */
export function efficiencyOf(platform: Platform, application: string, lengths: readonly number[]): Efficiency {
  const benchmarks = benchmarksOf(platform, lengths);
  const against = (ideal: (benchmark: BenchmarkRecord) => number[], counted = benchmarks): number => {
    if (benchmarks.some((benchmark) => secondsOf(platform, benchmark, application) === Infinity)) return 0;
    return geometricMean(
      counted.map((benchmark) => {
        const least = Math.min(...ideal(benchmark));
        return least === Infinity ? Number.NaN : Math.min(1, least / secondsOf(platform, benchmark, application));
      }),
    );
  };
  return {
    application: against(
      (benchmark) => benchmark.measurements.map(({ contestant }) => secondsOf(platform, benchmark, contestant)),
      benchmarks.filter((benchmark) => hasPeer(platform, benchmark)),
    ),
    architectural: against(({ measurements }) =>
      measurements.flatMap(({ timings }) => (timings && copyOf(timings)?.best) ?? []),
    ),
  };
}

/**
 * The portability score of Pennycook, Sewall and Lee: the harmonic mean of the efficiencies on a set of platforms,
 * which is zero if any platform is unsupported. A platform with no peer adds no term to application efficiency, but
 * must still be supported. If no platform has a peer, that score is NaN.
 */
export function scoreOf(set: PlatformSet, application: string): Efficiency {
  const alone = withoutPeers(set);
  const each = set.entries.map(({ platform }) => efficiencyOf(platform, application, set.lengths));
  const compared = each.filter((efficiency, at) => efficiency.application === 0 || !alone.includes(set.entries[at]));
  const mean = (kind: keyof Efficiency, terms: readonly Efficiency[]): number =>
    terms.length / terms.reduce((sum, efficiency) => sum + 1 / efficiency[kind], 0);
  return { application: mean('application', compared), architectural: mean('architectural', each) };
}
