import * as Plot from '@observablehq/plot';
import { formatSeconds } from '@omnifft/bench';
import { distinct, isOurs, type PlatformEntry } from '../analysis/platforms.js';
import { copyOf, lengthOf, PHASES, phasesOf, rateOf, timingsOf, workloadName, workOf } from '../analysis/times.js';
import type { BenchmarkRecord, Timings } from '../format.js';
import { formatCount, formatSmall } from '../text.js';
import { figure } from './dom.js';
import {
  COLOURS,
  colourOf,
  decadeAxis,
  isPlottable,
  type LegendKey,
  legend,
  lengthAxis,
  PEER_COLOUR,
  panel,
  panelsByKind,
} from './panels.js';

const PEER_SYMBOLS: readonly Plot.SymbolName[] = ['square', 'triangle', 'diamond', 'star', 'cross', 'wye', 'circle'];
const PHASE_COLOURS = {
  planning: COLOURS.pink,
  dispatch: COLOURS.orange,
  kernel: COLOURS.blue,
  transfer: COLOURS.green,
};

/** Computes the value to plot twice: from the best sample, and from the worst. */
type Measure = (timings: Timings, benchmark: BenchmarkRecord) => readonly [number, number] | undefined;

/** A panel for each platform, with a line for each contestant that has the measure. */
function againstLength(
  entries: readonly PlatformEntry[],
  label: string,
  unit: string,
  measure: Measure,
): HTMLElement[] {
  const points = entries.flatMap((entry) =>
    entry.platform.speed.flatMap((benchmark) =>
      distinct(benchmark.measurements.map(({ contestant }) => contestant)).flatMap((name) => {
        const timings = timingsOf(benchmark, name);
        const [best = 0, worst = 0] = (timings && measure(timings, benchmark)) ?? [];
        if (!isPlottable(best) || !isPlottable(worst)) return [];
        const title = `${name}, ${workloadName(benchmark)}: ${formatSmall(best)}${unit}`;
        return [{ entry, name, ours: isOurs(entry.platform, name), length: lengthOf(benchmark), best, worst, title }];
      }),
    ),
  );
  if (points.length === 0) return [];
  const namesOf = (ours: boolean): string[] =>
    distinct(points.filter((point) => point.ours === ours).map(({ name }) => name));
  const keys: LegendKey[] = [
    ...namesOf(true).map((name): LegendKey => ({ name, colour: colourOf(name), symbol: 'circle' })),
    ...namesOf(false).map((name, at) => ({
      name,
      colour: PEER_COLOUR,
      symbol: PEER_SYMBOLS[at % PEER_SYMBOLS.length],
      hollow: true,
      dashes: '2 2',
    })),
  ];
  const x = lengthAxis(points.map(({ length }) => length));
  const rows = panelsByKind(distinct(points.map(({ entry }) => entry)), (entry, kind, size) => {
    const values = points.filter((point) => kind.includes(point.entry)).map(({ best }) => best);
    const y = { ...decadeAxis(values, label, String), clamp: true };
    const marks = keys.toReversed().map(({ name, colour: stroke, symbol, hollow, dashes }) => {
      const own = points.filter((point) => point.entry === entry && point.name === name);
      return own.length === 0
        ? []
        : [
            Plot.ruleX(own, { x: 'length', y1: 'worst', y2: 'best', stroke, strokeOpacity: 0.4 }),
            Plot.line(own, { x: 'length', y: 'best', stroke, strokeWidth: hollow ? 1 : 1.6, strokeDasharray: dashes }),
            Plot.dot(own, {
              x: 'length',
              y: 'best',
              symbol,
              r: hollow ? 2.6 : 2,
              stroke,
              strokeWidth: 1,
              fill: hollow ? 'white' : stroke,
              title: 'title',
            }),
          ];
    });
    return panel(entry.name, { x, y, marks, height: entry.platform.backends.length > 1 ? 300 : 200, ...size });
  });
  return [legend(keys), ...rows];
}

export function rateFigure(entries: readonly PlatformEntry[]): HTMLElement {
  const batched = distinct(
    entries.flatMap(({ platform }) =>
      platform.speed
        .filter(({ workload }) => workload.batch > 1)
        .map((benchmark) => lengthOf(benchmark) * benchmark.workload.batch),
    ),
  );
  return figure(
    'Speed beside the peers',
    `Complex f32 transforms on resident data, batched up to ${batched.map(formatCount).join(' or ')} points, as the caller waits for them. A transform counts as 5·N·log₂N operations. omnifft’s backends are solid lines and the peers dotted grey. A point is the best sample, and its tail reaches the worst. CPUs share one scale, and GPUs another.`,
    ...againstLength(entries, 'GFLOP/s', ' GFLOP/s', ({ run }, benchmark) => [
      rateOf(benchmark, run.best),
      rateOf(benchmark, run.worst),
    ]),
  );
}

export function rooflineFigure(entries: readonly PlatformEntry[]): HTMLElement {
  const share: Measure = (timings) => {
    const [copy, work] = [copyOf(timings), workOf(timings)];
    return copy && [(100 * copy.best) / work.best, (100 * copy.best) / work.worst];
  };
  return figure(
    'Share of the copy roofline',
    'The time to copy the same bytes on the same device, over the time to transform them. A GPU copies with a kernel, and a CPU on one thread. Both times are by the GPU’s own clock where it has one, and otherwise as the caller waits, so that a slow round trip can hide the work.',
    ...againstLength(entries, '% of roofline', '%', share),
  );
}

export function phaseFigure(entries: readonly PlatformEntry[]): HTMLElement | undefined {
  const rows = entries.flatMap((entry) => {
    const { speed, backends } = entry.platform;
    const benchmark = speed.at(-1);
    return backends.flatMap(({ name }) =>
      benchmark ? phasesOf(speed, benchmark, name).map((spread) => ({ ...spread, entry, name, benchmark })) : [],
    );
  });
  if (!rows.some(({ median }) => isPlottable(median))) return undefined;
  const times = rows.flatMap(({ least, median, most }) => [least, median, most]);
  const x = { ...decadeAxis(times, null, (seconds) => formatSeconds(seconds).replace(/\.0+/, ''), 4), clamp: true };
  const [floor] = x.domain as number[];
  const plots = panelsByKind(distinct(rows.map(({ entry }) => entry)), (entry, _, size) => {
    const own = rows.filter((row) => row.entry === entry);
    const names = distinct(own.map(({ name }) => name));
    const phases = PHASES.filter((phase) => own.some((row) => row.phase === phase));
    const marks = phases.map((phase, at) => {
      const data = own.filter((row) => row.phase === phase);
      const [colour, dy] = [PHASE_COLOURS[phase], (at - (phases.length - 1) / 2) * (names.length > 1 ? 6 : 12)];
      const title = ({ least, median, most }: (typeof own)[number]): string =>
        `${phase}: ${formatSeconds(median)}, from ${formatSeconds(least)} to ${formatSeconds(most)}`;
      const bar = { y: 'name', x2: 'most', stroke: colour, dy };
      return [
        Plot.ruleY(
          data.filter(({ least }) => least > 0),
          { ...bar, x1: 'least', strokeWidth: 1.5 },
        ),
        Plot.ruleY(
          data.filter(({ least, most }) => least === 0 && most > 0),
          { ...bar, x1: floor, strokeDasharray: '1 3' },
        ),
        Plot.dot(
          data.filter(({ median }) => median > 0),
          { y: 'name', x: 'median', r: 2.8, fill: colour, dy, title },
        ),
      ];
    });
    const y: Plot.ScaleOptions = { type: 'point', domain: names, label: null, tickSize: 0, padding: 0.5 };
    return panel(entry.name, {
      height: 28 + (names.length > 1 ? 160 : 64),
      marginTop: 4,
      marginBottom: 24,
      marginLeft: 56,
      marginRight: 14,
      x,
      y,
      marks,
      ...size,
    });
  });
  return figure(
    'Where the time goes',
    `For the longest transform timed (${distinct(rows.map(({ benchmark }) => workloadName(benchmark))).join('; ')}): the median, and a bar from the least sample to the most. Dispatch is a run of two points. Kernel time is by the GPU’s clock, or else a run less its dispatch. Transfer is what host arrays add to a run. A dotted bar is a difference that noise took down to nothing. A size is new only once, so the spread of planning, compiling included, is over all the lengths; caches on disk may have helped it.`,
    legend(PHASES.map((name) => ({ name, colour: PHASE_COLOURS[name], symbol: 'circle' }))),
    ...plots,
  );
}
