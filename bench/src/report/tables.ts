import { AUTO_CONTESTANTS } from '../auto-suites.js';
import type { Span } from '../contestant.js';
import { type BenchmarkRecord, type Comparison, type ContestantRecord, fastest, type Timed } from '../results.js';
import { gigaflops, inputBytes, sizeLabel } from '../workload.js';
import { EMPTY_CELL, RATIO_SUMMARIES, rateColumn, ratio, ratioColumn, sizeGroup, timeColumn } from './columns.js';
import { type Column, formatNumber, formatSeconds, formatTable } from './text.js';

type Tables = (benchmarks: readonly BenchmarkRecord[], contestants: readonly ContestantRecord[]) => string[];

const peerTables: Tables = (benchmarks, contestants) => {
  const times = contestants.map(({ name }) => ({
    heading: name,
    columns: [timeColumn('time', benchmarks, name), rateColumn(benchmarks, name)],
  }));
  const peers = contestants.filter(({ ours }) => !ours);
  const ratios = contestants
    .filter(({ ours }) => ours && peers.length > 0)
    .map((our) => ({
      heading: `time over ${our.name}'s`,
      columns: peers.map(({ name }) =>
        ratioColumn(
          name,
          benchmarks.map((benchmark) => ratio(fastest(benchmark, name), fastest(benchmark, our.name))),
        ),
      ),
    }));
  const timeTable = formatTable([sizeGroup(benchmarks), ...times]);
  const ratioTables = ratios.length > 0 ? [formatTable([sizeGroup(benchmarks, RATIO_SUMMARIES), ...ratios])] : [];
  return [timeTable, ...ratioTables, ...spanTables(benchmarks, contestants)];
};

/**
 * For each GPU contestant, a table of its spans. 'of roofline' is the time of a plain copy of the data over the
 * kernels' time.
 */
const spanTables: Tables = (benchmarks, contestants) =>
  contestants
    .filter(({ name }) => benchmarks.some((benchmark) => fastest(benchmark, name)?.timings.transfers))
    .map(({ name }) => {
      const timings = benchmarks.map((benchmark) => fastest(benchmark, name)?.timings);
      const column = (heading: string, span: Span | 'run'): Column => ({
        heading,
        cells: timings.map((each) => (each?.[span] ? formatSeconds(each[span].best) : EMPTY_CELL)),
      });
      const shares = timings.map((each) =>
        each?.kernel && each.copy ? `${formatNumber((100 * each.copy.best) / each.kernel.best)}%` : EMPTY_CELL,
      );
      const spans = [
        column('kernel', 'kernel'),
        column('+ dispatch', 'run'),
        column('+ transfers', 'transfers'),
        column('copy', 'copy'),
      ];
      return formatTable([
        sizeGroup(benchmarks),
        { heading: name, columns: [...spans, { heading: 'of roofline', cells: shares }] },
      ]);
    });

const baselineTables: Tables = (benchmarks, contestants) => {
  const baselines = benchmarks.map(({ baseline }) => baseline);
  const labels = benchmarks.map(({ workload, baseline }) => {
    if (!baseline) return EMPTY_CELL;
    const { precision, kind } = baseline.workload;
    return `${precision === workload.precision ? '' : `${precision} `}${kind} ${sizeLabel(baseline.workload)}`;
  });
  const groups = contestants.map(({ name }) => ({
    heading: name,
    columns: [
      timeColumn('time', benchmarks, name),
      rateColumn(benchmarks, name),
      timeColumn('baseline', baselines, name),
      ratioColumn(
        'ratio',
        benchmarks.map((benchmark) => ratio(fastest(benchmark, name), fastest(benchmark.baseline, name))),
      ),
    ],
  }));
  const against = { heading: '', columns: [{ heading: 'baseline', cells: labels }] };
  return [formatTable([sizeGroup(benchmarks, RATIO_SUMMARIES), against, ...groups])];
};

const planningTables: Tables = (benchmarks, contestants) => {
  const groups = contestants.map(({ name }) => {
    const column = (heading: string, cell: (timings: Timed['timings']) => string): Column => ({
      heading,
      cells: benchmarks.map((benchmark) => {
        const timed = fastest(benchmark, name);
        return timed ? cell(timed.timings) : EMPTY_CELL;
      }),
    });
    return {
      heading: name,
      columns: [
        column('plan', ({ plan }) => formatSeconds(plan.best)),
        column('+ first run', ({ plan, firstRun }) => formatSeconds(plan.best + firstRun.best)),
        timeColumn('later run', benchmarks, name),
        column('in runs', ({ plan, firstRun, run }) => formatNumber((plan.best + firstRun.best) / run.best)),
      ],
    };
  });
  return [formatTable([sizeGroup(benchmarks), ...groups])];
};

/**
 * 'growth' is the time per N·log N, relative to the baseline's. 'memory' is the size of a plan's tables and scratch,
 * relative to its input.
 */
const scalingTables: Tables = (benchmarks, contestants) => {
  const groups = contestants.map(({ name }) => {
    const growths = benchmarks.map((benchmark) => {
      const times = ratio(fastest(benchmark, name), fastest(benchmark.baseline, name));
      return (
        times &&
        benchmark.baseline &&
        (times * gigaflops(benchmark.baseline.workload, 1)) / gigaflops(benchmark.workload, 1)
      );
    });
    const shares = benchmarks.map((benchmark) => {
      const bytes = fastest(benchmark, name)?.workingBytes;
      return bytes && bytes / inputBytes(benchmark.workload);
    });
    return {
      heading: name,
      columns: [
        timeColumn('time', benchmarks, name),
        rateColumn(benchmarks, name),
        ratioColumn('growth', growths),
        ratioColumn('memory', shares),
      ],
    };
  });
  return [formatTable([sizeGroup(benchmarks, RATIO_SUMMARIES), ...groups])];
};

/** Each automatic plan's time over that of the fastest named backend. */
const bestTables: Tables = (benchmarks, contestants) => {
  const names = contestants.map(({ name }) => name);
  const backends = names.filter((name) => !(name in AUTO_CONTESTANTS));
  const bests = benchmarks.map(
    (benchmark) =>
      backends
        .flatMap((name) => fastest(benchmark, name) ?? [])
        .sort((a, b) => a.timings.run.best - b.timings.run.best)[0],
  );
  const automatic = names
    .filter((name) => name in AUTO_CONTESTANTS)
    .map((name) => ({
      heading: name,
      columns: [
        { heading: 'chose', cells: benchmarks.map((benchmark) => fastest(benchmark, name)?.backend ?? EMPTY_CELL) },
        timeColumn('time', benchmarks, name),
        ratioColumn(
          'over best',
          benchmarks.map((benchmark, at) => ratio(fastest(benchmark, name), bests[at])),
        ),
      ],
    }));
  const kinds = { heading: '', columns: [{ heading: 'kind', cells: benchmarks.map(({ workload }) => workload.kind) }] };
  const times = { heading: 'named', columns: backends.map((name) => timeColumn(name, benchmarks, name)) };
  return [formatTable([sizeGroup(benchmarks, RATIO_SUMMARIES), kinds, times, ...automatic])];
};

export const TABLES: Readonly<Record<Comparison, Tables>> = {
  peers: peerTables,
  baseline: baselineTables,
  planning: planningTables,
  scaling: scalingTables,
  best: bestTables,
};
