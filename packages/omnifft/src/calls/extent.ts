import type { Norm } from '@omnifft/core';
import { invalid, show } from '@omnifft/core/backend';
import { checkAxes, checkAxis, checkInteger, checkIntegers } from '@omnifft/core/internal';
import type { CallOptions } from './options.js';
import { asList, CONTROL_KEYS } from './options.js';

interface CommonOptions extends CallOptions {
  /** The direction that is scaled by 1/n; 'ortho' scales both by 1/√n. Default: 'backward'. */
  readonly norm?: Norm;
}

export interface FFTOptions extends CommonOptions {
  /** The transform's length; the input is cut or padded with zeros to fit. For `irfft` and `hfft`, the output's. */
  readonly n?: number;
  /** Default: -1. */
  readonly axis?: number;
}

export interface FFTNOptions extends CommonOptions {
  /** As `n`, for each of `axes`; -1 is the input's length. */
  readonly s?: number | readonly number[];
  /** Default: the last two for the `2` forms; otherwise the last `s.length`, or all without `s`. */
  readonly axes?: number | readonly number[];
}

/** The shape to transform, which for a real transform is that of the real array, and its axes. Both are copies. */
export interface Extent {
  readonly shape: number[];
  readonly axes: number[];
}

/** How the functions of one rank read their options. */
export interface ExtentReader<Options> {
  readonly keys: readonly string[];
  /** `isHalved`: the input is a half spectrum. */
  read(given: readonly number[], options: Options, isHalved: boolean): Extent;
}

const MANY_AXES_KEYS = ['s', 'axes', 'norm', ...CONTROL_KEYS, 'precision'];

export const oneAxis: ExtentReader<FFTOptions> = {
  keys: ['n', 'axis', 'norm', ...CONTROL_KEYS, 'precision'],
  read(given, { n, axis: givenAxis }, isHalved) {
    const shape = given.slice();
    const axis = givenAxis === undefined ? shape.length - 1 : checkAxis('axis', givenAxis, shape.length);
    if (n !== undefined) {
      shape[axis] = checkInteger('n', n, 1);
    } else if (isHalved) {
      if (shape[axis] === 1) throw invalid('n', 'given when x has one bin, since the default, 2·(bins − 1), is 0', n);
      shape[axis] = 2 * (shape[axis] - 1);
    }
    return { shape, axes: [axis] };
  },
};

export const manyAxes: ExtentReader<FFTNOptions> = { keys: MANY_AXES_KEYS, read: overAxes };

export const twoAxes: ExtentReader<FFTNOptions> = {
  keys: MANY_AXES_KEYS,
  read(given, options, isHalved) {
    if (options.axes !== undefined) return overAxes(given, options, isHalved);
    if (given.length < 2) throw invalid('the shape of x', 'of rank 2 or more for a 2-D transform', given);
    return overAxes(given, { s: options.s, axes: [-2, -1] }, isHalved);
  },
};

function overAxes(given: readonly number[], options: FFTNOptions, isHalved: boolean): Extent {
  const shape = given.slice();
  const rank = shape.length;
  const lengths = options.s === undefined ? undefined : checkIntegers('s', asList(options.s));
  const axes = options.axes === undefined ? lastAxes(rank, lengths) : checkAxes('axes', asList(options.axes), rank);
  if (lengths) {
    if (lengths.length !== axes.length) throw invalid('s', `one length for each of axes ${show(axes)}`, lengths);
    lengths.forEach((length, position) => {
      if (length >= 1) shape[axes[position]] = length;
      else if (length !== -1) throw invalid(`s[${position}]`, "at least 1, or -1 for the input's length", length);
    });
  } else if (isHalved && axes.length > 0) {
    const halved = axes[axes.length - 1];
    // Here scipy turns one bin into one value, though its irfft refuses to.
    shape[halved] = Math.max(1, 2 * (shape[halved] - 1));
  }
  return { shape, axes };
}

function lastAxes(rank: number, lengths: readonly number[] | undefined): number[] {
  const count = lengths?.length ?? rank;
  if (count > rank) throw invalid('s', `no longer than the rank of x, ${rank}`, lengths);
  const axes: number[] = [];
  for (let axis = rank - count; axis < rank; axis++) axes.push(axis);
  return axes;
}
