import { EMPTY_CELL } from '../report/columns.js';
import { describeContestants } from '../report/header.js';
import { type Column, formatNumber, formatSeconds, formatTable, mebibytes } from '../report/text.js';
import { mean } from '../statistics.js';
import { FUNCTION_CONTESTANT } from '../suites.js';
import { workloadLabel } from '../workload.js';
import { COLD_START_PEER } from './cold-start.js';
import type { BlockFigures, Checked, ColdStartRecord, NewSizesRecord, StallRecord, StreamRecord } from './records.js';
import { BLOCK_BUDGET_SECONDS } from './streams.js';

/** A column with a cell for each measurement. A measurement without figures shows its status, or a dash if absent. */
function figureColumn<Figures>(
  heading: string,
  measurements: readonly (Checked<Figures> | undefined)[],
  cell: (figures: Figures) => string,
): Column {
  const cells = measurements.map((each) =>
    each?.status === 'ok' ? cell(each) : (each?.status.toUpperCase() ?? EMPTY_CELL),
  );
  return { heading, cells };
}

function failureNotes(measurements: readonly Checked[], where: string): string[] {
  return measurements.flatMap((each) =>
    each.status === 'ok' ? [] : `${each.contestant} ${each.status.toUpperCase()} at ${where}: ${each.reason}`,
  );
}

export function formatNewSizes(records: readonly NewSizesRecord[]): string {
  const ours = records.map(({ measurements }) => measurements.find((each) => each.contestant === FUNCTION_CONTESTANT));
  const peers = records.map(({ measurements, peer }) => measurements.find((each) => each.contestant === peer));
  const ratios = ours.map((our, row) => {
    const peer = peers[row];
    return our?.status === 'ok' && peer?.status === 'ok'
      ? formatNumber(mean(our.seconds) / mean(peer.seconds))
      : EMPTY_CELL;
  });
  const meanTime = ({ seconds }: { seconds: readonly number[] }): string => formatSeconds(mean(seconds));
  const table = formatTable([
    {
      heading: '',
      columns: [
        { heading: 'call', cells: records.map(({ label }) => label) },
        { heading: 'sizes', cells: records.map(({ workloads }) => String(workloads.length)) },
      ],
    },
    {
      heading: 'first call',
      columns: [
        figureColumn('mean', ours, meanTime),
        figureColumn('worst', ours, ({ seconds }) => formatSeconds(Math.max(...seconds))),
      ],
    },
    {
      heading: 'compared with',
      columns: [{ heading: 'peer', cells: records.map(({ peer }) => peer) }, figureColumn('mean', peers, meanTime)],
    },
    { heading: 'ours over', columns: [{ heading: "the peer's", cells: ratios }] },
  ]);
  const contestants = new Map(records.flatMap(({ contestants }) => contestants).map((each) => [each.name, each]));
  const notes = records.flatMap(({ measurements, label }) => failureNotes(measurements, label));
  return [table, '', ...describeContestants([...contestants.values()]), ...notes].join('\n');
}

export function formatColdStart({ workload, measurements }: ColdStartRecord): string {
  const peer = measurements.find(({ contestant }) => contestant === COLD_START_PEER);
  const table = formatTable([
    { heading: '', columns: [{ heading: 'import of', cells: measurements.map(({ contestant }) => contestant) }] },
    {
      heading: 'to the first spectrum',
      columns: (['median', 'best', 'worst'] as const).map((statistic) =>
        figureColumn(statistic, measurements, ({ timings }) => formatSeconds(timings.total[statistic])),
      ),
    },
    {
      heading: 'the import',
      columns: [
        figureColumn('median', measurements, ({ timings }) => formatSeconds(timings.import.median)),
        figureColumn(
          'share',
          measurements,
          ({ timings }) => `${formatNumber((100 * timings.import.median) / timings.total.median)}%`,
        ),
      ],
    },
    {
      heading: 'median over',
      columns: [
        figureColumn(`${COLD_START_PEER}'s`, measurements, ({ timings }) =>
          peer?.status === 'ok' ? formatNumber(timings.total.median / peer.timings.total.median) : EMPTY_CELL,
        ),
      ],
    },
  ]);
  return [table, ...failureNotes(measurements, workloadLabel(workload))].join('\n');
}

export function formatStalls(records: readonly StallRecord[]): string {
  const measurements = records.map(({ measurement }) => measurement);
  const table = formatTable([
    { heading: '', columns: [{ heading: 'call', cells: records.map(({ workload }) => workloadLabel(workload)) }] },
    {
      heading: 'shared',
      columns: [
        { heading: 'memory', cells: records.map(({ sharedArrayBuffer }) => (sharedArrayBuffer ? 'yes' : 'no')) },
      ],
    },
    {
      heading: 'event loop held',
      columns: [
        figureColumn('in the call', measurements, ({ returnSeconds }) => formatSeconds(returnSeconds)),
        figureColumn('longest after', measurements, ({ stallSeconds }) => formatSeconds(stallSeconds)),
      ],
    },
    {
      heading: '',
      columns: [
        figureColumn('total', measurements, ({ totalSeconds }) => formatSeconds(totalSeconds)),
        figureColumn('peak memory', measurements, ({ peakBytes }) => mebibytes(peakBytes)),
        figureColumn('workers', measurements, ({ workers }) => String(workers)),
        figureColumn('progress reports', measurements, ({ progressReports }) => String(progressReports)),
      ],
    },
  ]);
  const notes = records.flatMap(({ workload, sharedArrayBuffer, measurement }) =>
    failureNotes([measurement], `${workloadLabel(workload)}${sharedArrayBuffer ? '' : ' without shared memory'}`),
  );
  return [table, ...notes].join('\n');
}

export function formatStreams(records: readonly StreamRecord[]): string {
  const measurements = records.map(({ measurement }) => measurement);
  const time = (heading: string, figure: keyof BlockFigures): Column =>
    figureColumn(heading, measurements, (figures) => formatSeconds(figures[figure]));
  const labels = (['stream', 'backend', 'host'] as const).map((heading) => ({
    heading,
    cells: records.map((record) => record[heading]),
  }));
  const table = formatTable([
    { heading: '', columns: [...labels, time('to make', 'makeSeconds')] },
    { heading: 'median of the rounds', columns: [time('first', 'firstSeconds'), time('slowest', 'slowestSeconds')] },
    {
      heading: 'all blocks',
      columns: [
        time('mean', 'meanSeconds'),
        time('worst', 'worstSeconds'),
        figureColumn(`over ${formatSeconds(BLOCK_BUDGET_SECONDS)}`, measurements, (each) => `${each.blocksOverBudget}`),
        { heading: 'of', cells: records.map(({ blocks, rounds }) => String(blocks * rounds)) },
      ],
    },
  ]);
  const notes = records.flatMap(({ stream, host, measurement }) => failureNotes([measurement], `${stream} in ${host}`));
  return [table, ...notes].join('\n');
}
