import { scaleLinear, scaleSymlog } from 'd3-scale';
import { interpolateInferno } from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { MEL_CORNER } from '../audio/mel.js';
import type { SpectrogramGrid } from '../audio/spectrogram-grid.js';

type Interval = readonly [number, number];

export interface Chart {
  readonly grid: SpectrogramGrid;
  readonly title: string;
  readonly subtitle: string;
  readonly seconds: Interval;
  /** The decibels at the two ends of the colours. */
  readonly levels: Interval;
}

interface Tick {
  readonly at: number;
  readonly label: string;
}

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

const MARGIN = { left: 84, top: 68, right: 116, bottom: 60 };
const LONGEST_TITLE = 80;
const LEAST_TICK_GAP = 24;
const PALETTE = Array.from({ length: 256 }, (_, shade) => [
  ...Buffer.from(interpolateInferno(shade / 255).slice(1), 'hex'),
]);

/** An SVG document in which each cell of the grid is a pixel. */
export function drawChart({ grid, title, subtitle, seconds, levels }: Chart): string {
  const plot = { x: MARGIN.left, y: MARGIN.top, width: grid.columns, height: grid.rows };
  const colourBar = { ...plot, x: plot.x + plot.width + 20, width: 16 };
  const [width, height] = [plot.x + plot.width + MARGIN.right, plot.y + plot.height + MARGIN.bottom];
  const [timeUnit, unitSeconds] = timeUnitFor(seconds[1] - seconds[0], seconds[1]);
  const [frequencyUnit, unitHertz] = grid.maxFrequency > 4000 ? ['kHz', 1000] : ['Hz', 1];
  const upwards: Interval = [plot.y + plot.height, plot.y];
  const frequencyAxis = grid.frames.mel
    ? sideAxis(plot, -1, melTicksOf(grid.maxFrequency, upwards), 'Frequency (Hz, on the mel scale)')
    : sideAxis(plot, -1, ticksOf([0, grid.maxFrequency / unitHertz], upwards), `Frequency (${frequencyUnit})`);
  const letters = [...title];
  const shortTitle = letters.length > LONGEST_TITLE ? `${letters.slice(0, LONGEST_TITLE).join('')}…` : title;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Inter, sans-serif" font-size="14" fill="#222">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    text(shortTitle, `x="${plot.x}" y="30" font-size="18"`),
    text(subtitle, `x="${plot.x}" y="53" fill="#555"`),
    image(plot, (column, row) => (grid.levelAt(column, row) - levels[0]) / (levels[1] - levels[0])),
    image(colourBar, (_, row) => row / (colourBar.height - 1)),
    ...bottomAxis(plot, [seconds[0] / unitSeconds, seconds[1] / unitSeconds], `Time (${timeUnit})`),
    ...frequencyAxis,
    ...sideAxis(colourBar, 1, ticksOf(levels, upwards), 'Level (dB of full scale)'),
    '</svg>\n',
  ].join('\n');
}

/** The name of the unit for the time axis, and its length in seconds. */
function timeUnitFor(span: number, end: number): [string, number] {
  if (span > 3 * 3600) return ['h', 3600];
  if (span > 600) return ['min', 60];
  return end < 1 ? ['ms', 1e-3] : ['s', 1];
}

/**
 * An SVG image element that fills a box. `shadeAt` gives each pixel a value from 0 to 1, with rows counted from the
 * bottom.
 */
function image({ x, y, width, height }: Box, shadeAt: (column: number, row: number) => number): string {
  const data = new Uint8ClampedArray(width * height).map(
    (_, at) => 255 * shadeAt(at % width, height - 1 - Math.floor(at / width)),
  );
  const png = Buffer.from(encode({ width, height, data, channels: 1, palette: PALETTE })).toString('base64');
  return `<image x="${x}" y="${y}" width="${width}" height="${height}" image-rendering="optimizeSpeed" href="data:image/png;base64,${png}"/>`;
}

/** Each tick is moved to the middle of a pixel, so that it is drawn sharp and not smeared over two. */
function snapped(at: number, range: Interval): number {
  return Math.min(Math.floor(at), Math.max(...range) - 1) + 0.5;
}

function ticksOf(domain: Interval, range: Interval): Tick[] {
  const scale = scaleLinear(domain, range);
  const format = scale.tickFormat(9, 'f');
  return scale.ticks(9).map((value) => ({ at: snapped(scale(value), range), label: format(value) }));
}

/** Ticks at 0 Hz, and at 1, 2 and 5 times each power of ten where they are far enough apart. */
function melTicksOf(maxFrequency: number, range: Interval): Tick[] {
  const scale = scaleSymlog([0, maxFrequency], range).constant(MEL_CORNER);
  const kept = [0];
  for (let decade = 1; decade <= maxFrequency; decade *= 10) {
    for (const hertz of [decade, 2 * decade, 5 * decade]) {
      const gap = Math.abs(scale(hertz) - scale(kept[kept.length - 1]));
      if (hertz <= maxFrequency && gap >= LEAST_TICK_GAP) kept.push(hertz);
    }
  }
  return kept.map((hertz) => ({ at: snapped(scale(hertz), range), label: String(hertz) }));
}

function bottomAxis({ x, y, width, height }: Box, domain: Interval, name: string): string[] {
  const edge = y + height;
  return [
    ...ticksOf(domain, [x, x + width]).flatMap(({ at, label }) => [
      `<path d="M${at} ${edge}v5" stroke="#222"/>`,
      text(label, `x="${at}" y="${edge + 21}" text-anchor="middle"`),
    ]),
    text(name, `x="${x + width / 2}" y="${edge + 46}" text-anchor="middle"`),
  ];
}

/** `side` is −1 for the left and 1 for the right. */
function sideAxis({ x, y, width, height }: Box, side: -1 | 1, ticks: readonly Tick[], name: string): string[] {
  const [edge, anchor] = side < 0 ? [x, 'end'] : [x + width, 'start'];
  return [
    ...ticks.flatMap(({ at, label }) => [
      `<path d="M${edge} ${at}h${5 * side}" stroke="#222"/>`,
      text(label, `x="${edge + 9 * side}" y="${at + 5}" text-anchor="${anchor}"`),
    ]),
    text(name, `transform="translate(${edge + 60 * side + 4} ${y + height / 2}) rotate(-90)" text-anchor="middle"`),
  ];
}

function text(words: string, attributes: string): string {
  const escaped = words.replace(/\p{Cc}/gu, ' ').replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return `<text ${attributes}>${escaped}</text>`;
}
