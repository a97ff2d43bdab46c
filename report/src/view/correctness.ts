import * as Plot from '@observablehq/plot';
import { distanceBetween, F32_EPSILON, outputClasses } from '../analysis/agreement.js';
import { totalsOf } from '../analysis/findings.js';
import { devicesOf, distinct, type PlatformEntry } from '../analysis/platforms.js';
import type { BackendRecord } from '../format.js';
import { counted, formatCount } from '../text.js';
import { figure } from './dom.js';
import {
  colourOf,
  colourScale,
  decadeAxis,
  formatPower,
  isPlottable,
  LARGE,
  type LegendKey,
  legend,
  lengthAxis,
  panel,
  panels,
} from './panels.js';
import { type Cell, table } from './table.js';

const BOUND: LegendKey = { name: 'bound', colour: '#aaaaaa' };
const SOFTWARE: LegendKey = { name: 'software or unknown driver', colour: '#555555', dashes: '3 3' };

function tallyCell(tally: BackendRecord['conformance']['tallies'][number] | undefined): Cell {
  if (!tally) return { text: '', title: 'The backend does not offer this' };
  const { group, passed, failed, of } = tally;
  const title = `${group}: ${passed} passed and ${failed} failed, of ${counted(of, 'case')}`;
  if (failed > 0) return { text: `✗${failed}`, title, className: 'failed' };
  return passed === 0
    ? { text: '·', title, className: 'faint' }
    : { text: String(passed), title, className: passed < of ? 'sampled' : 'passed' };
}

export function conformanceFigure(entries: readonly PlatformEntry[]): HTMLElement {
  const devices = devicesOf(entries);
  const groups = distinct(devices.flatMap(({ backend }) => backend.conformance.tallies.map(({ group }) => group)));
  const rows = devices.map(({ name, backend }) => {
    const { run, of } = totalsOf([backend]);
    const cells = groups.map((group) => tallyCell(backend.conformance.tallies.find((tally) => tally.group === group)));
    return {
      heading: name,
      cells: [
        { text: run < of ? `${formatCount(run)} of ${formatCount(of)}` : `all ${formatCount(of)}`, className: 'total' },
        ...cells,
      ],
    };
  });
  const { run, of } = totalsOf(devices.map(({ backend }) => backend));
  return figure(
    run < of ? 'Conformance, on a sample of the suite' : 'Conformance',
    'The cases of each group that passed against a double-double oracle. Dark green is the whole group, pale green a sample of it, and a dot a group that the sample missed. ✗ counts failures. A blank is a group that the backend does not offer.',
    table('Device', ['cases run', ...groups], rows, { style: 'matrix upright' }),
  );
}

export function errorFigure(entries: readonly PlatformEntry[]): HTMLElement | undefined {
  const points = devicesOf(entries)
    .flatMap(({ name, entry, backend }) => {
      const isHardware = ['cpu', 'gpu'].includes(entry.platform.processor);
      return backend.conformance.errors.map((error) => ({ ...error, device: name, backend: backend.name, isHardware }));
    })
    .filter(({ error, bound }) => isPlottable(error) && isPlottable(bound))
    .sort((a, b) => a.length - b.length);
  if (points.length === 0) return undefined;
  const x = lengthAxis(distinct(points.map(({ length }) => length)));
  const plots = distinct(points.map(({ precision }) => precision)).map((precision) => {
    const own = points.filter((point) => point.precision === precision);
    const powers = own.filter(({ length }) => Number.isInteger(Math.log2(length)));
    const style = {
      x: 'length',
      y: 'error',
      z: 'device',
      stroke: ({ backend }: (typeof own)[number]) => colourOf(backend),
      strokeWidth: 1,
      title: 'device',
    };
    return panel(precision, {
      ...LARGE,
      x,
      y: decadeAxis(
        own.flatMap(({ error, bound }) => [error, bound]),
        'Relative L2 error',
        (value) => formatPower(10, Math.round(Math.log10(value))),
      ),
      color: { type: 'identity' },
      marks: [
        Plot.line(own, { x: 'length', y: 'bound', stroke: BOUND.colour, strokeWidth: 3 }),
        Plot.line(
          powers.filter(({ isHardware }) => isHardware),
          style,
        ),
        Plot.line(
          powers.filter(({ isHardware }) => !isHardware),
          { ...style, strokeDasharray: SOFTWARE.dashes },
        ),
        Plot.dot(own, { ...style, r: 0.8 }),
      ],
    });
  });
  const backends = distinct(points.map(({ backend }) => backend)).map((name) => ({ name, colour: colourOf(name) }));
  return figure(
    'Error against length',
    'A forward complex transform of uniform noise, in each precision, with a line through each device’s powers of two, and dots for other lengths. Devices that agree lie on top of one another. The bound is the one that conformance enforces.',
    legend([...backends, BOUND, ...(points.every(({ isHardware }) => isHardware) ? [] : [SOFTWARE])]),
    panels(plots, 'large'),
  );
}

export function agreementFigure(entries: readonly PlatformEntry[]): HTMLElement {
  const classes = outputClasses(entries);
  const shade = colourScale([0, 4], ['#f4f8fb', '#7db8dc']);
  const rows = classes.map(({ outputs, devices }, at) => {
    const distances = classes.map((other, column): Cell => {
      const distance = distanceBetween(outputs, other.outputs) / F32_EPSILON;
      if (!Number.isFinite(distance))
        return { text: '?', className: 'failed', title: 'No common probe, or values that are not finite' };
      return column === at ? { text: '=', className: 'faint' } : { text: distance.toFixed(2), colour: shade(distance) };
    });
    return {
      heading: String(at + 1),
      cells: [...distances, { text: devices.map(({ name }) => name).join('; '), className: 'wrapped' }],
    };
  });
  return figure(
    'Agreement between devices',
    'Every device transforms the same f32 inputs: a complex line of 256 points, and a real 6×20 array. Devices whose outputs match bit for bit form a class. A cell is the larger relative L2 distance between two classes, in units of ε = 2⁻²³.',
    table('Class', [...classes.map((_, at) => String(at + 1)), 'Devices'], rows, { style: 'matrix classes noted' }),
  );
}
