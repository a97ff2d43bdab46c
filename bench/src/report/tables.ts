import { AUTO_CONTESTANTS } from '../auto-suites.js';
import type { Span } from '../contestant.js';
import {
  type Comparison,
  type ContestantRecord,
  fastest,
  type Heat,
  type Timed,
  type WorkloadRecord,
} from '../results.js';
import { geometricMean } from '../statistics.js';
import { gigaflops, sizeLabel } from '../workload.js';
import { type Column, type ColumnGroup, formatNumber, formatSeconds, formatTable } from './text.js';

type Tables = (heats: readonly Heat[], contestants: readonly ContestantRecord[]) => string[];

const NOTHING = '-';
const RATIO_SUMMARIES: Readonly<Record<string, (ratios: number[]) => number>> = {
  'geo. mean': geometricMean,
  least: (ratios) => Math.min(...ratios),
  most: (ratios) => Math.max(...ratios),
};

const peerTables: Tables = (heats, contestants) => {
  const times = contestants.map(({ name }) => ({
    heading: name,
    columns: [timeColumn('time', heats, name), rateColumn(heats, name)],
  }));
  const peers = contestants.filter(({ ours }) => !ours);
  const ratios = contestants
    .filter(({ ours }) => ours && peers.length > 0)
    .map((our) => ({
      heading: `time over ${our.name}'s`,
      columns: peers.map(({ name }) =>
        ratioColumn(
          name,
          heats.map((heat) => ratio(fastest(heat, name), fastest(heat, our.name))),
        ),
      ),
    }));
  const timeTable = formatTable([sizeGroup(heats), ...times]);
  const ratioTables = ratios.length > 0 ? [formatTable([sizeGroup(heats, RATIO_SUMMARIES), ...ratios])] : [];
  return [timeTable, ...ratioTables, ...spanTables(heats, contestants)];
};

/** The roofline is the share of a kernel's time that one plain copy of its data takes. */
const spanTables: Tables = (heats, contestants) =>
  contestants
    .filter(({ name }) => heats.some((heat) => fastest(heat, name)?.timings.transfers))
    .map(({ name }) => {
      const timings = heats.map((heat) => fastest(heat, name)?.timings);
      const column = (heading: string, span: Span | 'run'): Column => ({
        heading,
        cells: timings.map((each) => (each?.[span] ? formatSeconds(each[span].best) : NOTHING)),
      });
      const shares = timings.map((each) =>
        each?.kernel && each.copy ? `${formatNumber((100 * each.copy.best) / each.kernel.best)}%` : NOTHING,
      );
      const spans = [
        column('kernel', 'kernel'),
        column('+ dispatch', 'run'),
        column('+ transfers', 'transfers'),
        column('copy', 'copy'),
      ];
      return formatTable([
        sizeGroup(heats),
        { heading: name, columns: [...spans, { heading: 'of roofline', cells: shares }] },
      ]);
    });

const baselineTables: Tables = (heats, contestants) => {
  const baselines = heats.map(({ baseline }) => baseline);
  const labels = heats.map(({ workload, baseline }) => {
    if (!baseline) return NOTHING;
    const { precision, kind } = baseline.workload;
    return `${precision === workload.precision ? '' : `${precision} `}${kind} ${sizeLabel(baseline.workload)}`;
  });
  const groups = contestants.map(({ name }) => ({
    heading: name,
    columns: [
      timeColumn('time', heats, name),
      rateColumn(heats, name),
      timeColumn('baseline', baselines, name),
      ratioColumn(
        'ratio',
        heats.map((heat) => ratio(fastest(heat, name), fastest(heat.baseline, name))),
      ),
    ],
  }));
  const against = { heading: '', columns: [{ heading: 'baseline', cells: labels }] };
  return [formatTable([sizeGroup(heats, RATIO_SUMMARIES), against, ...groups])];
};

const planningTables: Tables = (heats, contestants) => {
  const groups = contestants.map(({ name }) => {
    const column = (heading: string, cell: (timings: Timed['timings']) => string): Column => ({
      heading,
      cells: heats.map((heat) => {
        const timed = fastest(heat, name);
        return timed ? cell(timed.timings) : NOTHING;
      }),
    });
    return {
      heading: name,
      columns: [
        column('plan', ({ plan }) => formatSeconds(plan.best)),
        column('+ first run', ({ plan, firstRun }) => formatSeconds(plan.best + firstRun.best)),
        timeColumn('later run', heats, name),
        column('in runs', ({ plan, firstRun, run }) => formatNumber((plan.best + firstRun.best) / run.best)),
      ],
    };
  });
  return [formatTable([sizeGroup(heats), ...groups])];
};

/** Each automatic plan's time over that of the fastest named backend. */
const bestTables: Tables = (heats, contestants) => {
  const names = contestants.map(({ name }) => name);
  const backends = names.filter((name) => !(name in AUTO_CONTESTANTS));
  const bests = heats.map(
    (heat) =>
      backends.flatMap((name) => fastest(heat, name) ?? []).sort((a, b) => a.timings.run.best - b.timings.run.best)[0],
  );
  const automatic = names
    .filter((name) => name in AUTO_CONTESTANTS)
    .map((name) => ({
      heading: name,
      columns: [
        { heading: 'chose', cells: heats.map((heat) => fastest(heat, name)?.backend ?? NOTHING) },
        timeColumn('time', heats, name),
        ratioColumn(
          'over best',
          heats.map((heat, at) => ratio(fastest(heat, name), bests[at])),
        ),
      ],
    }));
  const kinds = { heading: '', columns: [{ heading: 'kind', cells: heats.map(({ workload }) => workload.kind) }] };
  const times = { heading: 'named', columns: backends.map((name) => timeColumn(name, heats, name)) };
  return [formatTable([sizeGroup(heats, RATIO_SUMMARIES), kinds, times, ...automatic])];
};

export const TABLES: Readonly<Record<Comparison, Tables>> = {
  peers: peerTables,
  baseline: baselineTables,
  planning: planningTables,
  best: bestTables,
};

function sizeGroup(heats: readonly Heat[], summaries: object = {}): ColumnGroup {
  const cells = [...heats.map(({ workload }) => sizeLabel(workload)), ...Object.keys(summaries)];
  return { heading: '', columns: [{ heading: 'size', cells }] };
}

function timeColumn(heading: string, records: readonly (WorkloadRecord | undefined)[], contestant: string): Column {
  const cells = records.map((record) => {
    const timed = fastest(record, contestant);
    if (timed) return formatSeconds(timed.timings.run.best);
    const status = record?.measurements.find((measurement) => measurement.contestant === contestant)?.status;
    return status === 'wrong' || status === 'failed' ? status.toUpperCase() : NOTHING;
  });
  return { heading, cells };
}

function rateColumn(heats: readonly Heat[], contestant: string): Column {
  const cells = heats.map((heat) => {
    const timed = fastest(heat, contestant);
    return timed && ['fft', 'rfft'].includes(heat.workload.kind)
      ? formatNumber(gigaflops(heat.workload, timed.timings.run.best))
      : NOTHING;
  });
  return { heading: 'GF/s', cells };
}

function ratio(numerator: Timed | undefined, denominator: Timed | undefined): number | undefined {
  return numerator && denominator && numerator.timings.run.best / denominator.timings.run.best;
}

/** The summaries cover the sizes at which both sides were timed. */
function ratioColumn(heading: string, ratios: readonly (number | undefined)[]): Column {
  const known = ratios.filter((value) => value !== undefined);
  const summaries = Object.values(RATIO_SUMMARIES).map((summary) => (known.length > 0 ? summary(known) : undefined));
  const cells = [...ratios, ...summaries].map((value) => (value === undefined ? NOTHING : formatNumber(value)));
  return { heading, cells };
}
