import * as Plot from '@observablehq/plot';
import { distinct, type PlatformEntry } from '../analysis/platforms.js';
import { element, highlightDriverMark } from './dom.js';

/** Okabe and Ito's palette, whose colours readers with any kind of colour vision can tell apart. */
export const COLOURS = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  red: '#d55e00',
  pink: '#cc79a7',
  sky: '#56b4e9',
  black: '#222222',
};
export const PEER_COLOUR = '#7d7d7d';

const BACKEND_COLOURS = new Map([
  ['js', COLOURS.orange],
  ['wasm', COLOURS.blue],
  ['threads', COLOURS.sky],
  ['native', COLOURS.black],
  ['tfjs', COLOURS.pink],
  ['webgpu', COLOURS.red],
  ['webgl', COLOURS.green],
]);

export const colourOf = (contestant: string): string => BACKEND_COLOURS.get(contestant) ?? PEER_COLOUR;

export function formatPower(base: number, exponent: number): string {
  return base + String(exponent).replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]));
}

export const isPlottable = (value: number): boolean => value > 0 && Number.isFinite(value);

/** A base-2 logarithmic axis of transform lengths. Panels share their axes, so pass the lengths of all the panels. */
export function lengthAxis(lengths: readonly number[]): Plot.ScaleOptions {
  const exponents = lengths.map(Math.log2);
  const [least, most] = [Math.floor(Math.min(...exponents)), Math.ceil(Math.max(...exponents))];
  const step = 2 * Math.ceil((most - least + 1) / 16);
  const ticks = Array.from({ length: Math.floor((most - least) / step) + 1 }, (_, at) => 2 ** (least + at * step));
  const tickFormat = (length: number): string => formatPower(2, Math.round(Math.log2(length)));
  return {
    type: 'log',
    base: 2,
    domain: [2 ** least, 2 ** most],
    inset: 10,
    ticks,
    tickFormat,
    label: 'Length',
    labelAnchor: 'center',
    labelArrow: false,
  };
}

/** A logarithmic axis, with a tick at each power of ten that there is room for. */
export function decadeAxis(
  values: readonly number[],
  label: string | null,
  tickFormat: (value: number) => string,
  mostTicks = 7,
): Plot.ScaleOptions {
  const exponents = distinct(values.filter(isPlottable).map(Math.log10));
  const [low, high] = [Math.min(...exponents), Math.max(...exponents)];
  // An axis of more than two decades ends on half decades. A shorter one ends on whole decades, so that it has at least
  // two ticks.
  const parts = high - low > 2 ? 2 : 1;
  const least = Math.floor(parts * low) / parts;
  const most = Math.max(least + 1, Math.ceil(parts * high) / parts);
  const decades = Array.from({ length: Math.floor(most) - Math.ceil(least) + 1 }, (_, at) => Math.ceil(least) + at);
  const step = Math.ceil(decades.length / mostTicks);
  const ticks = decades.filter((exponent) => exponent % step === 0).map((exponent) => Number(`1e${exponent}`));
  return { type: 'log', domain: [10 ** least, 10 ** most], ticks, tickFormat, grid: true, label, labelArrow: false };
}

/** One of a figure's small multiples. It is drawn at one size and scaled to its column. */
export function panel(title: string, options: Plot.PlotOptions): HTMLElement {
  const plot = Plot.plot({
    width: 250,
    height: 200,
    marginTop: 26,
    marginRight: 12,
    marginBottom: 34,
    marginLeft: 42,
    ariaLabel: title,
    className: 'plot',
    ...options,
  });
  return element('div', 'panel', element('h3', '', highlightDriverMark(title)), plot);
}

export const panels = (all: readonly HTMLElement[], size = ''): HTMLElement => element('div', `panels ${size}`, ...all);

export const LARGE = { width: 340, height: 250 };

/**
 * A panel for each platform: CPUs, and then GPUs by their API. CPUs and GPUs get separate rows, unless there are at
 * most three platforms, which go side by side and are drawn larger.
 */
export function panelsByKind(
  entries: readonly PlatformEntry[],
  draw: (entry: PlatformEntry, kind: readonly PlatformEntry[], size?: typeof LARGE) => HTMLElement,
): HTMLElement[] {
  const cpus = entries.filter(({ platform }) => platform.api === 'cpu');
  const gpus = entries
    .filter((entry) => !cpus.includes(entry))
    .sort((a, b) => b.platform.api.localeCompare(a.platform.api));
  const size = entries.length <= 3 ? LARGE : undefined;
  const rows = [cpus, gpus].map((kind) => kind.map((entry) => draw(entry, kind, size)));
  return size ? [panels(rows.flat(), 'large')] : rows.filter((row) => row.length > 0).map((row) => panels(row));
}

export interface LegendKey {
  readonly name: string;
  readonly colour: string;
  readonly dashes?: string;
  readonly symbol?: Plot.SymbolName;
  readonly hollow?: boolean;
}

export function legend(keys: readonly LegendKey[]): HTMLElement {
  const sample = ({ colour, dashes, symbol, hollow }: LegendKey): Node =>
    Plot.plot({
      width: 28,
      height: 12,
      margin: 0,
      axis: null,
      ariaDescription: 'key',
      marks: [
        Plot.ruleY([0], { stroke: colour, strokeWidth: 1.5, strokeDasharray: dashes }),
        symbol &&
          Plot.dot([0], {
            frameAnchor: 'middle',
            x: null,
            y: null,
            symbol,
            r: 3,
            stroke: colour,
            strokeWidth: 1,
            fill: hollow ? 'white' : colour,
          }),
      ],
    });
  return element('div', 'legend', ...keys.map((key) => element('span', '', sample(key), key.name)));
}

/** Maps values to background colours. Give it pale colours, so that dark text can be read on them. */
export function colourScale(
  domain: readonly number[],
  range: readonly string[],
  type: 'linear' | 'log' = 'linear',
): (value: number) => string {
  const scale = Plot.scale({ color: { type, domain, range, clamp: true, interpolate: 'lab' } });
  return (value) => scale.apply(value);
}
