// Welch's estimate of a spectral density, from one signal or from two.

import { ZERO } from '../../ir/affine.js';
import type { Draft } from '../../planner/draft.js';
import type { GridSource } from '../../planner/grid.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { type ArrayLayout, checkShape, packedLayout } from '../../problem/layout.js';
import { checkChoice, checkInteger, checkKeys, invalid, show } from '../../support/checks.js';
import type { Problem } from '../family.js';
import type { Framing } from '../frames/framing.js';
import { binCount, checkFrameLength, frameCount, framingOf, printFraming, signalElement } from '../frames/framing.js';
import { windowLength, windowOf } from '../frames/windows.js';
import { medianBias } from './median.js';
import { checkSampleRate } from './mel.js';
import { emitAverage, type Periodograms } from './periodograms.js';
import type { CsdSpec, WelchSpec } from './spec.js';

/** A problem as plain data. The lengths of its arrays are not part of it, since a chunk has its own. */
export interface Welch extends Periodograms {
  readonly kind: 'welch' | 'csd';
  readonly sampleRate: number;
}

export const WELCH_KEYS = [
  'sampleRate',
  'frameLength',
  'hop',
  'nFft',
  'window',
  'detrend',
  'scaling',
  'average',
  'complex',
];

export function welchProblem(spec: WelchSpec | CsdSpec): Problem {
  const { kind, sampleRate = 1, detrend = 'constant', scaling = 'density', average = 'mean' } = spec;
  checkKeys('the problem', spec, [
    'kind',
    'shape',
    'precision',
    ...WELCH_KEYS,
    ...(kind === 'csd' ? ['otherShape'] : []),
  ]);
  const arithmetic = arithmeticOf(spec);
  const shapes = [checkShape('shape', spec.shape)];
  if (kind === 'csd')
    shapes.push(checkShape('otherShape', spec.otherShape === undefined ? spec.shape : spec.otherShape));
  const shape = shapes.reduce(broadcastShape);
  checkSampleRate(sampleRate);
  if (detrend !== false && detrend !== 'constant' && detrend !== 'linear')
    throw invalid('detrend', "'constant', 'linear' or false", detrend);
  checkChoice('scaling', scaling, ['density', 'spectrum']);
  checkChoice('average', average, ['mean', 'median']);

  const framing = welchFraming(spec);
  const frames = frameCount(framing, shape[shape.length - 1]);
  const taper = windowOf(spec.window === undefined ? 'hann' : spec.window, framing.frameLength, 'frameLength');
  // The scale goes into the window, so that the powers are never far larger than the result, where they might overflow.
  const total = taper.reduce((sum, value) => sum + (scaling === 'density' ? value * value : value), 0);
  if (total === 0)
    throw invalid('window', `one whose ${scaling === 'density' ? 'energy' : 'sum'} is not zero`, spec.window);
  const divisor = scaling === 'density' ? Math.sqrt(sampleRate * total) : total;
  const window = taper.map((value) => value / divisor);
  const factor = 1 / (average === 'mean' ? frames : medianBias(frames));
  const outline: Welch = { kind, ...framing, window, sampleRate, frames, detrend, average, factor };

  const inputs = shapes.map((own, at) =>
    packedLayout(own, signalElement(framing), kind === 'csd' ? 'xy'[at] : undefined),
  );
  const output = packedLayout(shape.with(-1, binCount(framing)), kind === 'csd' ? 'interleaved' : 'scalar');
  const details = `${printFraming(framing)}, detrend ${detrend}, ${average}`;
  return {
    arithmetic,
    summary: `${kind} ${arithmetic.kind}, shape ${shapes.map(listed).join(' and ')}, ${details}`,
    inputs,
    outputs: [output],
    operations: average === 'median' ? ['max'] : [],
    outline,
    chunksInOnePass: true,
    emit: (draft) =>
      emitAverage(
        outline,
        inputs.map((input) => broadcastGrid(input, draft)),
        draft.grid(output),
        draft,
      ),
  };
}

/** As in scipy, a frame longer than the signal is cut to fit, unless the window is given by its values. */
export function welchFraming({ shape, frameLength: given, hop, nFft, window, complex }: WelchSpec | CsdSpec): Framing {
  const [length, values] = [shape[shape.length - 1], windowLength(window)];
  if (values !== undefined && values > length) throw invalid('window', `no longer than the signal, ${length}`, window);
  const wanted = given === undefined ? (values ?? 256) : checkInteger('frameLength', given, 1);
  const frameLength = checkFrameLength('frameLength', Math.min(wanted, length));
  const options = { frameLength, nFft, window, complex, center: false };
  return framingOf({ ...options, hop: hop === undefined ? Math.ceil(frameLength / 2) : hop });
}

function broadcastShape(shape: number[], other: number[]): number[] {
  const time = shape.length - 1;
  const agrees = (length: number, axis: number): boolean =>
    length === other[axis] || (axis < time && (length === 1 || other[axis] === 1));
  if (other.length === shape.length && shape.every(agrees))
    return shape.map((length, axis) => Math.max(length, other[axis]));
  throw invalid(
    'the shape of y (otherShape)',
    `one that broadcasts with ${show(shape)}, and is as long in time`,
    other,
  );
}

/** Reads an input at any point of the broadcast shape. */
function broadcastGrid(layout: ArrayLayout, draft: Draft): GridSource {
  const grid = draft.grid(layout);
  return { ...grid, read: (point) => grid.read(point.map((at, axis) => (layout.shape[axis] === 1 ? ZERO : at))) };
}
