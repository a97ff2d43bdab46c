import type { Backend, Kind, Norm, Precision } from '@omnifft/core';
import {
  checkAxes,
  checkAxis,
  checkChoice,
  checkInteger,
  checkIntegers,
  checkKeys,
  invalid,
  show,
} from '@omnifft/core/internal';
import { sameIntegers } from '../array/shape.js';
import { dtypeOf } from '../array/storage.js';
import type { Source } from '../array/types.js';
import type { FFTNOptions, FFTOptions } from './options.js';

/** The plan that a call needs, with every default filled in. It shares no array with the caller. */
export interface Request {
  readonly kind: Kind;
  /** As in a plan's spec: for real transforms, that of the real array. */
  readonly shape: readonly number[];
  readonly axes: readonly number[];
  readonly norm: Norm;
  readonly precision: Precision;
  readonly realInput: boolean;
  /** Checked only when a plan is made: a request that finds one in the cache has passed before. */
  readonly backend: string | Backend;
}

/** How one family of functions reads its options. */
export type RequestReader<Options> = (kind: Kind, source: Source, options?: Options) => Request;

const ONE_AXIS_KEYS = ['n', 'axis', 'norm', 'backend', 'precision'];
const MANY_AXES_KEYS = ['s', 'axes', 'norm', 'backend', 'precision'];
const NORMS: readonly Norm[] = ['backward', 'ortho', 'forward'];
const PRECISIONS: readonly Precision[] = ['f32', 'f64'];
const NO_OPTIONS = {};

export function hasRealOutput(kind: Kind): boolean {
  return kind === 'irfft' || kind === 'hfft';
}

export function needsRealInput(kind: Kind): boolean {
  return kind === 'rfft' || kind === 'ihfft';
}

export function oneAxis(kind: Kind, source: Source, options: FFTOptions = NO_OPTIONS): Request {
  if (options !== NO_OPTIONS) checkKeys('options', options, ONE_AXIS_KEYS);
  const { n, axis: givenAxis } = options;
  const shape = source.shape.slice();
  const axis = givenAxis === undefined ? shape.length - 1 : checkAxis('axis', givenAxis, shape.length);
  if (n !== undefined) {
    shape[axis] = checkInteger('n', n, 1);
  } else if (hasRealOutput(kind)) {
    if (shape[axis] === 1) throw invalid('n', 'given when x has one bin, since the default, 2·(bins − 1), is 0', n);
    shape[axis] = 2 * (shape[axis] - 1);
  }
  return complete(kind, source, shape, [axis], options);
}

export function twoAxes(kind: Kind, source: Source, options: FFTNOptions = NO_OPTIONS): Request {
  checkKeys('options', options, MANY_AXES_KEYS);
  if (options.axes !== undefined) return overAxes(kind, source, options.axes, options);
  if (source.shape.length < 2) throw invalid('the shape of x', 'of rank 2 or more for a 2-D transform', source.shape);
  return overAxes(kind, source, [-2, -1], options);
}

export function manyAxes(kind: Kind, source: Source, options: FFTNOptions = NO_OPTIONS): Request {
  checkKeys('options', options, MANY_AXES_KEYS);
  return overAxes(kind, source, options.axes, options);
}

export function sameRequest(a: Request, b: Request): boolean {
  return (
    a.kind === b.kind &&
    sameIntegers(a.shape, b.shape) &&
    sameIntegers(a.axes, b.axes) &&
    a.norm === b.norm &&
    a.precision === b.precision &&
    a.realInput === b.realInput &&
    a.backend === b.backend
  );
}

function overAxes(kind: Kind, source: Source, givenAxes: unknown, options: FFTNOptions): Request {
  const shape = source.shape.slice();
  const rank = shape.length;
  const lengths = options.s === undefined ? undefined : checkIntegers('s', asList(options.s));
  const axes = givenAxes === undefined ? lastAxes(rank, lengths) : checkAxes('axes', asList(givenAxes), rank);
  if (axes.length === 0 && kind !== 'fft' && kind !== 'ifft') {
    throw invalid(givenAxes === undefined ? 's' : 'axes', 'a list of at least one for a real transform', axes);
  }
  if (lengths) {
    if (lengths.length !== axes.length) throw invalid('s', `one length for each of axes ${show(axes)}`, lengths);
    lengths.forEach((length, position) => {
      if (length >= 1) shape[axes[position]] = length;
      else if (length !== -1) throw invalid(`s[${position}]`, "at least 1, or -1 for the input's length", length);
    });
  } else if (hasRealOutput(kind)) {
    const halved = axes[axes.length - 1];
    // Here scipy turns one bin into one value, though its irfft refuses to.
    shape[halved] = Math.max(1, 2 * (shape[halved] - 1));
  }
  return complete(kind, source, shape, axes, options);
}

function asList(value: unknown): unknown {
  return typeof value === 'number' ? [value] : value;
}

function lastAxes(rank: number, lengths: readonly number[] | undefined): number[] {
  const count = lengths?.length ?? rank;
  if (count > rank) throw invalid('s', `no longer than the rank of x, ${rank}`, lengths);
  const axes: number[] = [];
  for (let axis = rank - count; axis < rank; axis++) axes.push(axis);
  return axes;
}

function complete(
  kind: Kind,
  source: Source,
  shape: number[],
  axes: number[],
  options: FFTOptions | FFTNOptions,
): Request {
  if (source.isComplex && needsRealInput(kind)) {
    throw invalid(
      'x.dtype',
      'real for this transform (fft, ifft and their N-D forms take complex data)',
      dtypeOf(source.storage, true),
    );
  }
  const { norm, precision, backend = 'auto' } = options;
  const ownPrecision = source.storage === 'Float32Array' ? 'f32' : 'f64';
  return {
    kind,
    shape,
    axes,
    norm: norm === undefined ? 'backward' : checkChoice('norm', norm, NORMS),
    precision: precision === undefined ? ownPrecision : checkChoice('precision', precision, PRECISIONS),
    realInput: !source.isComplex && (kind === 'fft' || kind === 'ifft'),
    backend,
  };
}
