import { OPTIMISATIONS } from '@omnifft/webgpu/internal';
import { devicesOf, distinct, type PlatformEntry } from '../analysis/platforms.js';
import { speedupOf, timingsOf, workloadName, workOf } from '../analysis/times.js';
import { alone, type Combination, nameOf, together } from '../combinations.js';
import type { BenchmarkRecord, Platform } from '../format.js';
import { formatSmall } from '../text.js';
import { figure } from './dom.js';
import { colourScale } from './panels.js';
import { type Cell, type Row, table } from './table.js';

const shade = colourScale([1 / 4, 1, 4], ['#f0a868', '#ffffff', '#74b3da'], 'log');
const HOW_TO_READ_RATIOS = 'Blue is faster and orange slower. A ratio in brackets is within noise.';

function speedupCell(benchmark: BenchmarkRecord, baseline: string, contestant: string): Cell {
  const [before, after] = [baseline, contestant].map((name) => timingsOf(benchmark, name));
  if (before && after) {
    const { ratio, isClear } = speedupOf(workOf(before), workOf(after));
    const text = formatSmall(ratio);
    return isClear ? { text, colour: shade(ratio) } : { text: `(${text})`, className: 'faint' };
  }
  const untimed = benchmark.measurements.find(
    (each) => [baseline, contestant].includes(each.contestant) && each.status !== 'ok',
  );
  return untimed && untimed.status !== 'unsupported'
    ? { text: '✗', className: 'failed', title: untimed.reason }
    : { text: '', title: untimed?.reason };
}

/** A table for each workload. */
function byWorkload(
  columns: readonly string[],
  rows: readonly (Row & { benchmark: BenchmarkRecord })[],
  layout?: Parameters<typeof table>[3],
): HTMLElement[] {
  return distinct(rows.map(({ benchmark }) => workloadName(benchmark))).map((workload) =>
    table(
      workload,
      columns,
      rows.filter(({ benchmark }) => workloadName(benchmark) === workload),
      layout,
    ),
  );
}

export function strategyFigure(entries: readonly PlatformEntry[]): HTMLElement | undefined {
  const benchmarks = devicesOf(entries).flatMap(({ name, entry, backend }) =>
    entry.platform.strategies
      .filter((benchmark) => benchmark.backend === backend.name)
      .map((benchmark) => ({ name, benchmark })),
  );
  if (benchmarks.length === 0) return undefined;
  const strategies = distinct(
    benchmarks.flatMap(({ benchmark }) =>
      benchmark.measurements.flatMap(({ contestant }) => contestant.split(':').slice(1)),
    ),
  );
  const rows = benchmarks.map(({ name, benchmark }) => ({
    heading: name,
    benchmark,
    cells: strategies.map((strategy) => speedupCell(benchmark, benchmark.backend, `${benchmark.backend}:${strategy}`)),
  }));
  return figure(
    'Which strategy suits which device',
    `The speed of each forced strategy over that of the backend’s default plan, by the best samples. ${HOW_TO_READ_RATIOS} A blank is a strategy that the backend lacks, or that was not run.`,
    ...byWorkload(strategies, rows, { style: 'matrix even' }),
  );
}

function optimisationCell(benchmark: Platform['optimisations'][number], pair: readonly Combination[]): Cell {
  const [off, on] = pair.map(nameOf);
  const [before, after] = [off, on].map((name) => benchmark.schedules.find(({ contestant }) => contestant === name));
  if (before && before.shaders === after?.shaders) return { text: '=', className: 'faint', title: before.schedule };
  const title = before && after && `Without:\n${before.schedule}\n\nWith:\n${after.schedule}`;
  return { title, ...speedupCell(benchmark, off, on) };
}

function fastestCombination(benchmark: BenchmarkRecord): Cell {
  const timed = benchmark.measurements.flatMap(({ contestant, timings }) =>
    timings ? [{ contestant, seconds: workOf(timings).best }] : [],
  );
  const [{ contestant = '' } = {}] = timed.sort((a, b) => a.seconds - b.seconds);
  const [on, off] = [contestant.split('+'), OPTIMISATIONS.filter((name) => !contestant.split('+').includes(name))];
  return {
    text: off.length === 0 ? 'all' : off.length === 1 ? `all but ${off}` : on.join(' + '),
    className: 'wrapped',
  };
}

export function optimisationFigure(entries: readonly PlatformEntry[]): HTMLElement | undefined {
  const tried = entries.flatMap(({ platform }) =>
    platform.optimisations.flatMap(({ measurements }) => measurements.map(({ contestant }) => contestant)),
  );
  // A quick run tries only none and all.
  const singly = OPTIMISATIONS.filter((name) => alone(name).every((on) => tried.includes(nameOf(on))));
  const pairs = [...singly.map(alone), ...singly.map(together), [[], OPTIMISATIONS]];
  const rows = entries.flatMap(({ name, platform }) =>
    platform.optimisations.map((benchmark) => ({
      heading: name,
      benchmark,
      cells: [...pairs.map((pair) => optimisationCell(benchmark, pair)), fastestCombination(benchmark)],
    })),
  );
  if (rows.length === 0) return undefined;
  const groups =
    singly.length > 0
      ? ([
          ['Alone', singly.length],
          ['With all the others', singly.length],
          ['', 2],
        ] as const)
      : undefined;
  return figure(
    'Which GPU optimisations help, alone and together',
    `The speed with an optimisation over the speed without it. Fusion takes a line through many stages in one workgroup; radices are butterflies of up to 16 points in registers, not 4; packing shares a workgroup among short lines; coalescing takes strided lines abreast; the swizzle avoids bank conflicts; shuffles exchange within a subgroup. The last four exist only in a fused kernel, so they are alone with fusion, and go when it goes. ${HOW_TO_READ_RATIOS} = marks shaders that the switch left as they were, and a blank a pair that was not run.`,
    ...byWorkload([...singly, ...singly, 'all over none', 'Fastest tried'], rows, {
      groups,
      style: 'matrix upright noted',
    }),
  );
}
