import { AUTO_CONTESTANTS } from '../auto-suites.js';
import type { Span } from '../contestant.js';
import { type Comparison, type ContestantRecord, fastest, type Heat, type Timed } from '../results.js';
import { gigaflops, inputBytes, sizeLabel } from '../workload.js';
import { NOTHING, RATIO_SUMMARIES, rateColumn, ratio, ratioColumn, sizeGroup, timeColumn } from './columns.js';
import { type Column, formatNumber, formatSeconds, formatTable } from './text.js';

type Tables = (heats: readonly Heat[], contestants: readonly ContestantRecord[]) => string[];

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

/** Time over N·log N against the baseline's, and a plan's tables and scratch against its input. */
const scalingTables: Tables = (heats, contestants) => {
  const groups = contestants.map(({ name }) => {
    const growths = heats.map((heat) => {
      const times = ratio(fastest(heat, name), fastest(heat.baseline, name));
      return times && heat.baseline && (times * gigaflops(heat.baseline.workload, 1)) / gigaflops(heat.workload, 1);
    });
    const shares = heats.map((heat) => {
      const bytes = fastest(heat, name)?.workingBytes;
      return bytes && bytes / inputBytes(heat.workload);
    });
    return {
      heading: name,
      columns: [
        timeColumn('time', heats, name),
        rateColumn(heats, name),
        ratioColumn('growth', growths),
        ratioColumn('memory', shares),
      ],
    };
  });
  return [formatTable([sizeGroup(heats, RATIO_SUMMARIES), ...groups])];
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
  scaling: scalingTables,
  best: bestTables,
};
