import type { Contestant, Entrant } from './contestant.js';
import { type HeatSpec, runHeat } from './heat.js';
import type { Heat, Method, SuiteRecord } from './results.js';
import type { Size } from './sizes.js';
import { CUSTOM_SUITE, SUITES, type Suite } from './suites.js';
import { type Kind, type Precision, product, type Workload } from './workload.js';

/** What to run. Whatever is left out is as each suite has it. */
export interface Selection {
  readonly suites?: readonly string[];
  readonly contestants?: readonly string[];
  /** Narrows a suite's precisions; with `sizes`, replaces them. */
  readonly precisions?: readonly Precision[];
  /** Replaces a suite's sizes. */
  readonly sizes?: readonly Size[];
  /** For `sizes` with no suite. */
  readonly kind?: Kind;
  /** Leaves out workloads with more points than this, the batch included. */
  readonly maxPoints?: number;
  /** For a suite that samples the others' workloads: one in this many. */
  readonly every?: number;
}

export interface ScheduledSuite {
  readonly suite: Suite;
  readonly entrants: readonly Entrant[];
  readonly heats: readonly HeatSpec[];
}

/** Suites left with no heats or no entrants are dropped. */
export function schedule(selection: Selection, entrants: readonly Entrant[]): ScheduledSuite[] {
  return selectSuites(selection)
    .map((suite) => ({
      suite,
      entrants: entrants.filter((entrant) => selection.contestants?.includes(entrant.name) ?? suite.invites(entrant)),
      heats: selectHeats(suite, selection),
    }))
    .filter(({ entrants, heats }) => entrants.length > 0 && heats.length > 0);
}

function selectSuites({ suites, sizes, kind = CUSTOM_SUITE.kind }: Selection): readonly Suite[] {
  if (suites) return SUITES.filter(({ name }) => suites.includes(name));
  return sizes ? [{ ...CUSTOM_SUITE, kind }] : SUITES;
}

function selectHeats(suite: Suite, selection: Selection): HeatSpec[] {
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
  { suite, entrants, heats }: ScheduledSuite,
  loaded: ReadonlyMap<string, Contestant>,
  method: Method,
  onHeat?: (heat: HeatSpec) => void,
): Promise<SuiteRecord> {
  const contestants = new Map([...loaded].filter(([name]) => entrants.some((entrant) => entrant.name === name)));
  const records: Heat[] = [];
  for (const heat of contestants.size > 0 ? heats : []) {
    onHeat?.(heat);
    records.push(await runHeat(heat, contestants, method));
  }
  return { name: suite.name, title: suite.title, comparison: suite.comparison, against: suite.against, heats: records };
}
