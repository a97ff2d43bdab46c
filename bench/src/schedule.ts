import { type BenchmarkSpec, runBenchmark } from './benchmark.js';
import type { Contestant, ContestantLoader } from './contestant.js';
import type { BenchmarkRecord, Method, SuiteRecord } from './results.js';
import type { Size } from './sizes.js';
import { CUSTOM_SUITE, SUITES, type Suite } from './suites.js';
import { type Kind, type Precision, product, type Workload } from './workload.js';

/** What to run. A field that is left out keeps each suite's own setting. */
export interface Selection {
  readonly suites?: readonly string[];
  readonly contestants?: readonly string[];
  /** Narrows a suite's precisions; with `sizes`, replaces them. */
  readonly precisions?: readonly Precision[];
  /** Replaces a suite's sizes. */
  readonly sizes?: readonly Size[];
  /** The kind of transform, when `sizes` are given with no suite. */
  readonly kind?: Kind;
  /** Leaves out workloads with more points than this, the batch included. */
  readonly maxPoints?: number;
  /** A suite that samples the other suites' workloads takes one in this many. */
  readonly every?: number;
}

export interface ScheduledSuite {
  readonly suite: Suite;
  readonly loaders: readonly ContestantLoader[];
  readonly benchmarks: readonly BenchmarkSpec[];
}

/** Works out the benchmarks and contestants of each selected suite, and drops a suite that is left without either. */
export function schedule(selection: Selection, loaders: readonly ContestantLoader[]): ScheduledSuite[] {
  return selectSuites(selection)
    .map((suite) => ({
      suite,
      loaders: loaders.filter(
        (loader) => selection.contestants?.includes(loader.name) ?? suite.includesByDefault(loader),
      ),
      benchmarks: selectBenchmarks(suite, selection),
    }))
    .filter(({ loaders, benchmarks }) => loaders.length > 0 && benchmarks.length > 0);
}

function selectSuites({ suites, sizes, kind = CUSTOM_SUITE.kind }: Selection): readonly Suite[] {
  if (suites) return SUITES.filter(({ name }) => suites.includes(name));
  return sizes ? [{ ...CUSTOM_SUITE, kind }] : SUITES;
}

function selectBenchmarks(suite: Suite, selection: Selection): BenchmarkSpec[] {
  const { sizes = suite.sizes, precisions = suite.precisions, maxPoints = Number.POSITIVE_INFINITY } = selection;
  const workloads =
    suite.sample && !selection.sizes
      ? suite.sample(selection.every).filter(({ precision }) => selection.precisions?.includes(precision) ?? true)
      : precisions
          .filter((precision) => selection.sizes || suite.precisions.includes(precision))
          .flatMap((precision) => sizes.map((size): Workload => ({ kind: suite.kind, precision, ...size })));
  return workloads
    .map((workload) => (suite.onHost ? { ...workload, onHost: true } : workload))
    .filter(({ shape, batch }) => product(shape) * batch <= maxPoints)
    .map((workload) => ({ workload, baseline: suite.baseline?.(workload) }));
}

export async function runSuite(
  { suite, loaders, benchmarks }: ScheduledSuite,
  loaded: ReadonlyMap<string, Contestant>,
  method: Method,
  onBenchmark?: (benchmark: BenchmarkSpec) => void,
): Promise<SuiteRecord> {
  const contestants = new Map([...loaded].filter(([name]) => loaders.some((loader) => loader.name === name)));
  const records: BenchmarkRecord[] = [];
  for (const benchmark of contestants.size > 0 ? benchmarks : []) {
    onBenchmark?.(benchmark);
    records.push(await runBenchmark(benchmark, contestants, method));
  }
  return { name: suite.name, title: suite.title, comparison: suite.comparison, against: suite.against, heats: records };
}
