import { type BenchmarkRecord, type ContestantRecord, type SuiteRecord, workloadRecords } from '../results.js';
import { median } from '../statistics.js';
import { workloadLabel } from '../workload.js';
import { TABLES } from './tables.js';

/**
 * Formats a suite's results as text, with a section for each precision, since a mean across precisions would describe
 * none of them.
 */
export function formatSuite(suite: SuiteRecord, contestants: readonly ContestantRecord[]): string {
  const precisions = new Set(suite.heats.map(({ workload }) => workload.precision));
  return [...precisions]
    .flatMap((precision) => {
      const benchmarks = suite.heats.filter(({ workload }) => workload.precision === precision);
      // The contestant that `against` names is shown as a peer. A contestant that supports none of these workloads gets
      // a note in place of an empty column.
      const roles = contestants.map((each) => (each.name === suite.against ? { ...each, ours: false } : each));
      const active = roles.filter(({ name }) =>
        benchmarks.some(({ measurements }) =>
          measurements.some(({ contestant, status }) => contestant === name && status !== 'unsupported'),
        ),
      );
      return [
        `== ${suite.name}: ${suite.title} (${precision} ${[...new Set(benchmarks.map(({ workload }) => workload.kind))].join(', ')})`,
        ...(active.length > 0 ? TABLES[suite.comparison](benchmarks, active) : []),
        [...untimedNotes(benchmarks), ...spreadNote(benchmarks)].join('\n'),
      ];
    })
    .join('\n\n');
}

function untimedNotes(benchmarks: readonly BenchmarkRecord[]): Set<string> {
  const notes = benchmarks.flatMap(workloadRecords).flatMap(({ workload, measurements }) =>
    measurements.flatMap((measurement) => {
      if (measurement.status === 'ok') return [];
      const { contestant, variant, status, reason } = measurement;
      if (status === 'unsupported') return `${contestant} unsupported: ${reason}`;
      const who = variant ? `${contestant} (${variant})` : contestant;
      return `${who} ${status.toUpperCase()} at ${workloadLabel(workload)}: ${reason}`;
    }),
  );
  return new Set(notes);
}

function spreadNote(benchmarks: readonly BenchmarkRecord[]): string[] {
  const spreads = benchmarks
    .flatMap(workloadRecords)
    .flatMap(({ measurements }) => measurements.filter((measurement) => measurement.status === 'ok'))
    .map(({ timings: { run } }) => 100 * (run.median / run.best - 1));
  if (spreads.length === 0) return [];
  return [
    `Median sample above the best: typically ${median(spreads).toFixed(1)}%, at most ${Math.max(...spreads).toFixed(1)}%`,
  ];
}
