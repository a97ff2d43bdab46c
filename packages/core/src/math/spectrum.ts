import { type Coroutine, inRanges } from '../support/coroutine.js';
import { primeFactors, product } from './integers.js';
import { writeRoot } from './roots.js';

/**
 * The forward DFT of interleaved complex values, in doubles, for a length with small factors. It overwrites its
 * argument. Tables use it at plan time, so that their spectra are no less precise on a backend of low precision.
 */
export function* spectrumOf(signal: Float64Array): Coroutine<Float64Array> {
  return yield* transform(signal, yield* rootsOf(signal.length / 2));
}

/**
 * The forward DFT, in doubles, along some axes of a row-major complex array. Each of those axes is padded with zeros to
 * its `length`, transformed, and cut to its first `bins[axis]` bins.
 */
export function* paddedSpectrumOf(
  values: Float64Array,
  shape: readonly number[],
  axes: readonly { readonly axis: number; readonly length: number }[],
  bins: readonly number[],
): Coroutine<Float64Array> {
  const lengths = [...shape];
  let from = values;
  for (const { axis, length } of axes) {
    const [outer, inner] = [product(lengths.slice(0, axis)), product(lengths.slice(axis + 1))];
    const [given, kept] = [lengths[axis], bins[axis]];
    const [roots, line] = [yield* rootsOf(length), new Float64Array(2 * length)];
    const to = new Float64Array(2 * outer * kept * inner);
    for (let row = 0; row < outer; row++) {
      for (let column = 0; column < inner; column++) {
        // The transform of the line before has overwritten the padding.
        if (row + column > 0) line.fill(0);
        yield* copyElements(from, row * given * inner + column, inner, line, 0, 1, given);
        yield* copyElements(yield* transform(line, roots), 0, 1, to, row * kept * inner + column, inner, kept);
      }
    }
    lengths[axis] = kept;
    from = to;
  }
  return from;
}

function copyElements(
  from: Float64Array,
  fromStart: number,
  fromStep: number,
  to: Float64Array,
  toStart: number,
  toStep: number,
  count: number,
): Coroutine<void> {
  return inRanges(count, (first, end) => {
    for (let at = first; at < end; at++) {
      to[2 * (toStart + at * toStep)] = from[2 * (fromStart + at * fromStep)];
      to[2 * (toStart + at * toStep) + 1] = from[2 * (fromStart + at * fromStep) + 1];
    }
  });
}

function* rootsOf(length: number): Coroutine<Float64Array> {
  const roots = new Float64Array(2 * length);
  yield* inRanges((length >> 1) + 1, (first, end) => {
    for (let exponent = first; exponent < end; exponent++) {
      const at = 2 * exponent;
      writeRoot(length, exponent, roots, at, 1);
      if (at === 0 || at === length) continue;
      roots[2 * length - at] = roots[at];
      roots[2 * length - at + 1] = -roots[at + 1];
    }
  });
  return roots;
}

/** The butterflies of a pass between two points at which the transform may be interrupted. */
const BUTTERFLIES_AT_A_TIME = 8192;

function* transform(signal: Float64Array, roots: Float64Array): Coroutine<Float64Array> {
  const length = signal.length / 2;
  let from = signal;
  let to: Float64Array = new Float64Array(2 * length);
  let width = 1;
  for (const radix of primeFactors(length)) {
    const pass = radix === 2 ? binaryPass : generalPass;
    for (let first = 0, count = length / radix; first < count; first += BUTTERFLIES_AT_A_TIME) {
      if (first > 0) yield;
      pass(from, to, roots, 2 * width, 2 * first, 2 * Math.min(count, first + BUTTERFLIES_AT_A_TIME), radix);
    }
    [from, to] = [to, from];
    width *= radix;
  }
  return from;
}

// A pass does the butterflies whose first points are the scalars from `first` up to `end`. Butterflies in the same run
// of `run` scalars have the same twiddles.

function binaryPass(
  from: Float64Array,
  to: Float64Array,
  roots: Float64Array,
  run: number,
  first: number,
  end: number,
): void {
  const half = from.length / 2;
  for (let start = first - (first % run); start < end; start += run) {
    const cos = roots[start];
    const sin = roots[start + 1];
    for (let at = Math.max(start, first), stop = Math.min(start + run, end); at < stop; at += 2) {
      const re = from[at] - from[at + half];
      const im = from[at + 1] - from[at + half + 1];
      to[start + at] = from[at] + from[at + half];
      to[start + at + 1] = from[at + 1] + from[at + half + 1];
      to[start + at + run] = re * cos - im * sin;
      to[start + at + run + 1] = re * sin + im * cos;
    }
  }
}

function generalPass(
  from: Float64Array,
  to: Float64Array,
  roots: Float64Array,
  run: number,
  first: number,
  end: number,
  radix: number,
): void {
  const part = from.length / radix;
  for (let start = first - (first % run); start < end; start += run) {
    for (let bin = 0; bin < radix; bin++) {
      const cos = roots[start * bin];
      const sin = roots[start * bin + 1];
      for (let point = Math.max(start, first), stop = Math.min(start + run, end); point < stop; point += 2) {
        let re = 0;
        let im = 0;
        for (let at = point, root = 0; at < from.length; at += part) {
          re += from[at] * roots[root] - from[at + 1] * roots[root + 1];
          im += from[at] * roots[root + 1] + from[at + 1] * roots[root];
          root += bin * part;
          if (root >= from.length) root -= from.length;
        }
        const target = start * radix + bin * run + point - start;
        to[target] = re * cos - im * sin;
        to[target + 1] = re * sin + im * cos;
      }
    }
  }
}
