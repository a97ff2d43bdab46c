import type { BenchmarkRecord, Platform, Results, Timing } from '../format.js';
import { faultsAt } from './findings.js';
import { devicesOf, distinct, isOurs, type PlatformEntry, platformEntriesOf, platformName } from './platforms.js';
import { copyOf, LEAST_CHANGE, type Speedup, speedupOf, timingsOf, workloadName } from './times.js';

/** The timings of one backend on one workload, in two result files. */
export interface Change extends Speedup {
  readonly entryName: string;
  readonly backend: string;
  readonly workload: string;
  readonly before: Timing;
  readonly after: Timing;
  /** The ratio that a change must exceed on this platform to count as real. */
  readonly noise: number;
}

export interface Comparison {
  readonly changes: readonly Change[];
  readonly newFaults: readonly string[];
  /** Devices whose outputs are no longer the same bits. */
  readonly newOutputs: readonly string[];
  readonly onlyBefore: readonly string[];
  readonly onlyAfter: readonly string[];
}

/**
 * The controls are the timings that do not depend on omnifft: the peers and the plain copies. The noise threshold is
 * set to cover this share of their changes, since the rest may be outliers.
 */
const CONTROLS_COVERED = 0.9;

/**
 * With three samples in each of two equal timings, all of one set beat all of the other by chance one time in ten. With
 * five samples, that happens one time in 126.
 */
const ENOUGH_SAMPLES = 5;

/** Whether a change rests on too few samples to be trusted. */
export const isTentative = ({ before, after }: Change): boolean =>
  Math.min(before.samples.length, after.samples.length) < ENOUGH_SAMPLES;

function pairedBenchmarks(before: Platform, after: Platform): [BenchmarkRecord, BenchmarkRecord][] {
  return after.speed.flatMap((benchmark) => {
    const earlier = before.speed.find((other) => workloadName(other) === workloadName(benchmark));
    return earlier ? [[earlier, benchmark] as [BenchmarkRecord, BenchmarkRecord]] : [];
  });
}

/**
 * The ratio by which timings drifted between two runs for reasons other than omnifft. The spread of one run's samples
 * understates this drift. The peers and the copies do not change with omnifft, so their changes measure it.
 */
function noiseOf(platform: Platform, benchmarks: readonly [BenchmarkRecord, BenchmarkRecord][]): number {
  const drifts = benchmarks.flatMap((pair) =>
    distinct(pair[1].measurements.map(({ contestant }) => contestant)).flatMap((name) => {
      const [before, after] = pair
        .map((benchmark) => timingsOf(benchmark, name))
        .map((timings) => timings && (isOurs(platform, name) ? copyOf(timings) : timings.run));
      return before?.best && after?.best ? [Math.max(before.best / after.best, after.best / before.best)] : [];
    }),
  );
  return Math.max(LEAST_CHANGE, drifts.sort((a, b) => a - b)[Math.ceil(CONTROLS_COVERED * drifts.length) - 1] ?? 0);
}

function changesOf(earlier: PlatformEntry, { name: entryName, platform }: PlatformEntry): Change[] {
  const benchmarks = pairedBenchmarks(earlier.platform, platform);
  const noise = noiseOf(platform, benchmarks);
  return platform.backends.flatMap(({ name: backend }) =>
    benchmarks.flatMap((pair) => {
      const [before, after] = pair.map((benchmark) => timingsOf(benchmark, backend)?.run);
      return before && after
        ? [
            {
              entryName,
              backend,
              workload: workloadName(pair[1]),
              before,
              after,
              noise,
              ...speedupOf(before, after, noise),
            },
          ]
        : [];
    }),
  );
}

/**
 * Compares two result files. If each holds one run, platforms are matched by name alone. If either is a merge of
 * several runs, the runs' labels must match too.
 */
export function compare(before: Results, after: Results): Comparison {
  const byLabel = before.runs.length > 1 || after.runs.length > 1;
  const keyOf = ({ run, platform }: PlatformEntry): string =>
    JSON.stringify([byLabel && run.label, platformName(platform)]);
  const unmatched = platformEntriesOf(before);
  const pairs = platformEntriesOf(after).map((entry) => {
    const at = unmatched.findIndex((other) => keyOf(other) === keyOf(entry));
    return { entry, earlier: at < 0 ? undefined : { ...unmatched.splice(at, 1)[0], name: entry.name } };
  });
  const lostBackends = pairs.flatMap(({ entry, earlier }) =>
    devicesOf(earlier ? [earlier] : []).filter(
      ({ backend }) => !entry.platform.backends.some(({ name }) => name === backend.name),
    ),
  );
  const crashes = ({ runs }: Results) => runs.flatMap(({ missing }) => missing.filter(({ failed }) => failed));
  const newCrashes = crashes(after).filter(({ name }) => !crashes(before).some((crash) => crash.name === name));
  return {
    changes: pairs.flatMap(({ entry, earlier }) => (earlier ? changesOf(earlier, entry) : [])),
    newFaults: [
      ...newCrashes.map(({ name, reason }) => `${name}: ${reason}`),
      ...pairs.flatMap(({ entry, earlier }) => {
        const known = new Set(earlier && faultsAt(earlier));
        return faultsAt(entry).filter((fault) => !known.has(fault));
      }),
    ],
    newOutputs: pairs.flatMap(({ entry, earlier }) =>
      devicesOf([entry])
        .filter(({ backend }) => {
          const old = earlier?.platform.backends.find(({ name }) => name === backend.name)?.outputs ?? [];
          return backend.outputs.some(({ probe, base64 }) =>
            old.some((output) => output.probe === probe && output.base64 !== base64),
          );
        })
        .map(({ name }) => name),
    ),
    onlyBefore: [...unmatched, ...lostBackends].map(({ name }) => name),
    onlyAfter: pairs.filter(({ earlier }) => !earlier).map(({ entry }) => entry.name),
  };
}
