import { primeFactors, product } from './integers.js';
import { writeRoot } from './roots.js';

/**
 * The forward DFT of interleaved complex values, in doubles, for a length with small factors. It overwrites its
 * argument. Tables use it at plan time, so that their spectra are no less precise on a backend of low precision.
 */
export function spectrumOf(signal: Float64Array): Float64Array {
  return transform(signal, rootsOf(signal.length / 2));
}

/**
 * The forward DFT, in doubles, along some axes of a row-major complex array. Each of those axes is padded with zeros to
 * its `length`, transformed, and cut to its first `bins[axis]` bins.
 */
export function paddedSpectrumOf(
  values: Float64Array,
  shape: readonly number[],
  axes: readonly { readonly axis: number; readonly length: number }[],
  bins: readonly number[],
): Float64Array {
  const lengths = [...shape];
  return axes.reduce((from, { axis, length }) => {
    const [outer, inner] = [product(lengths.slice(0, axis)), product(lengths.slice(axis + 1))];
    const [given, kept] = [lengths[axis], bins[axis]];
    const [roots, line] = [rootsOf(length), new Float64Array(2 * length)];
    const to = new Float64Array(2 * outer * kept * inner);
    for (let row = 0; row < outer; row++) {
      for (let column = 0; column < inner; column++) {
        copyElements(from, row * given * inner + column, inner, line.fill(0), 0, 1, given);
        copyElements(transform(line, roots), 0, 1, to, row * kept * inner + column, inner, kept);
      }
    }
    lengths[axis] = kept;
    return to;
  }, values);
}

function copyElements(
  from: Float64Array,
  fromStart: number,
  fromStep: number,
  to: Float64Array,
  toStart: number,
  toStep: number,
  count: number,
): void {
  for (let at = 0; at < count; at++) {
    to[2 * (toStart + at * toStep)] = from[2 * (fromStart + at * fromStep)];
    to[2 * (toStart + at * toStep) + 1] = from[2 * (fromStart + at * fromStep) + 1];
  }
}

function rootsOf(length: number): Float64Array {
  const roots = new Float64Array(2 * length);
  for (let exponent = 0; 2 * exponent <= length; exponent++) {
    writeRoot(length, exponent, roots, 2 * exponent, 1);
  }
  for (let at = 2; at < length; at += 2) {
    roots[2 * length - at] = roots[at];
    roots[2 * length - at + 1] = -roots[at + 1];
  }
  return roots;
}

function transform(signal: Float64Array, roots: Float64Array): Float64Array {
  const length = signal.length / 2;
  let from = signal;
  let to: Float64Array = new Float64Array(2 * length);
  let width = 1;
  for (const radix of primeFactors(length)) {
    if (radix === 2) binaryPass(from, to, roots, width);
    else generalPass(from, to, roots, width, radix);
    [from, to] = [to, from];
    width *= radix;
  }
  return from;
}

function binaryPass(from: Float64Array, to: Float64Array, roots: Float64Array, width: number): void {
  const half = from.length / 2;
  const run = 2 * width;
  for (let start = 0; start < half; start += run) {
    const cos = roots[start];
    const sin = roots[start + 1];
    for (let at = start; at < start + run; at += 2) {
      const re = from[at] - from[at + half];
      const im = from[at + 1] - from[at + half + 1];
      to[start + at] = from[at] + from[at + half];
      to[start + at + 1] = from[at + 1] + from[at + half + 1];
      to[start + at + run] = re * cos - im * sin;
      to[start + at + run + 1] = re * sin + im * cos;
    }
  }
}

function generalPass(from: Float64Array, to: Float64Array, roots: Float64Array, width: number, radix: number): void {
  const part = from.length / radix;
  const run = 2 * width;
  for (let start = 0; start < part; start += run) {
    for (let bin = 0; bin < radix; bin++) {
      const cos = roots[start * bin];
      const sin = roots[start * bin + 1];
      for (let offset = 0; offset < run; offset += 2) {
        let re = 0;
        let im = 0;
        for (let at = start + offset, root = 0; at < from.length; at += part) {
          re += from[at] * roots[root] - from[at + 1] * roots[root + 1];
          im += from[at] * roots[root + 1] + from[at + 1] * roots[root];
          root += bin * part;
          if (root >= from.length) root -= from.length;
        }
        const target = start * radix + bin * run + offset;
        to[target] = re * cos - im * sin;
        to[target + 1] = re * sin + im * cos;
      }
    }
  }
}
