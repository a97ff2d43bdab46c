import { type BenchmarkRecord, fastest, type Timed, type WorkloadRecord } from '../results.js';
import { geometricMean } from '../statistics.js';
import { gigaflops, sizeLabel } from '../workload.js';
import { type Column, type ColumnGroup, formatNumber, formatSeconds } from './text.js';

export const EMPTY_CELL = '-';
export const RATIO_SUMMARIES: Readonly<Record<string, (ratios: number[]) => number>> = {
  'geo. mean': geometricMean,
  least: (ratios) => Math.min(...ratios),
  most: (ratios) => Math.max(...ratios),
};

export function sizeGroup(benchmarks: readonly BenchmarkRecord[], summaries: object = {}): ColumnGroup {
  const cells = [...benchmarks.map(({ workload }) => sizeLabel(workload)), ...Object.keys(summaries)];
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
    return status === 'wrong' || status === 'failed' ? status.toUpperCase() : EMPTY_CELL;
  });
  return { heading, cells };
}

export function rateColumn(benchmarks: readonly BenchmarkRecord[], contestant: string): Column {
  const cells = benchmarks.map((benchmark) => {
    const timed = fastest(benchmark, contestant);
    return timed && ['fft', 'rfft'].includes(benchmark.workload.kind)
      ? formatNumber(gigaflops(benchmark.workload, timed.timings.run.best))
      : EMPTY_CELL;
  });
  return { heading: 'GF/s', cells };
}

export function ratio(numerator: Timed | undefined, denominator: Timed | undefined): number | undefined {
  return numerator && denominator && numerator.timings.run.best / denominator.timings.run.best;
}

/**
 * A column of ratios, followed by their summaries. The summaries cover only the sizes at which both sides were timed.
 */
export function ratioColumn(heading: string, ratios: readonly (number | undefined)[]): Column {
  const known = ratios.filter((value) => value !== undefined);
  const summaries = Object.values(RATIO_SUMMARIES).map((summary) => (known.length > 0 ? summary(known) : undefined));
  const cells = [...ratios, ...summaries].map((value) => (value === undefined ? EMPTY_CELL : formatNumber(value)));
  return { heading, cells };
}
