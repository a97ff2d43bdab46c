import { fastest, type Heat, type Timed, type WorkloadRecord } from '../results.js';
import { geometricMean } from '../statistics.js';
import { gigaflops, sizeLabel } from '../workload.js';
import { type Column, type ColumnGroup, formatNumber, formatSeconds } from './text.js';

export const NOTHING = '-';
export const RATIO_SUMMARIES: Readonly<Record<string, (ratios: number[]) => number>> = {
  'geo. mean': geometricMean,
  least: (ratios) => Math.min(...ratios),
  most: (ratios) => Math.max(...ratios),
};

export function sizeGroup(heats: readonly Heat[], summaries: object = {}): ColumnGroup {
  const cells = [...heats.map(({ workload }) => sizeLabel(workload)), ...Object.keys(summaries)];
  return { heading: '', columns: [{ heading: 'size', cells }] };
}

export function timeColumn(
  heading: string,
  records: readonly (WorkloadRecord | undefined)[],
  contestant: string,
): Column {
  const cells = records.map((record) => {
    const timed = fastest(record, contestant);
    if (timed) return formatSeconds(timed.timings.run.best);
    const status = record?.measurements.find((measurement) => measurement.contestant === contestant)?.status;
    return status === 'wrong' || status === 'failed' ? status.toUpperCase() : NOTHING;
  });
  return { heading, cells };
}

export function rateColumn(heats: readonly Heat[], contestant: string): Column {
  const cells = heats.map((heat) => {
    const timed = fastest(heat, contestant);
    return timed && ['fft', 'rfft'].includes(heat.workload.kind)
      ? formatNumber(gigaflops(heat.workload, timed.timings.run.best))
      : NOTHING;
  });
  return { heading: 'GF/s', cells };
}

export function ratio(numerator: Timed | undefined, denominator: Timed | undefined): number | undefined {
  return numerator && denominator && numerator.timings.run.best / denominator.timings.run.best;
}

/** The summaries cover the sizes at which both sides were timed. */
export function ratioColumn(heading: string, ratios: readonly (number | undefined)[]): Column {
  const known = ratios.filter((value) => value !== undefined);
  const summaries = Object.values(RATIO_SUMMARIES).map((summary) => (known.length > 0 ? summary(known) : undefined));
  const cells = [...ratios, ...summaries].map((value) => (value === undefined ? NOTHING : formatNumber(value)));
  return { heading, cells };
}
