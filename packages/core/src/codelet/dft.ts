import { leadingPrimePower, primeFactors, range } from '../math/integers.js';
import type { Graph, Pair } from './graph.js';

/** The straight-line forward DFT of any number of points, in whatever ring the graph has. */
export function dft(graph: Graph, points: readonly Pair[]): Pair[] {
  const size = points.length;
  if (size === 1) return [...points];
  if (size === 2) return [graph.plus(points[0], points[1]), graph.minus(points[0], points[1])];
  const [prime] = primeFactors(size);
  const power = leadingPrimePower(size);
  if (power < size) return primeFactor(graph, points, size / power);
  if (prime === 2) return splitRadix(graph, points);
  return prime === size ? oddPrime(graph, points) : cooleyTukey(graph, points, prime);
}

/**
 * The forward DFT as a product with the DFT matrix. Each row's terms are added pairwise, so that rounding errors do not
 * build up along the row.
 */
export function denseDft(graph: Graph, points: readonly Pair[]): Pair[] {
  const row = (bin: number, from: number, to: number): Pair => {
    if (to - from === 1) return rotate(graph, points[from], points.length, from * bin);
    const middle = (from + to) >> 1;
    return graph.plus(row(bin, from, middle), row(bin, middle, to));
  };
  return points.map((_, bin) => row(bin, 0, points.length));
}

function rotate(graph: Graph, value: Pair, order: number, exponent: number): Pair {
  return exponent === 0 ? value : graph.times(value, graph.pair(graph.ring.root(order, exponent)));
}

/** `count` points, from `start` in steps of `step`, wrapping round. */
function every(points: readonly Pair[], start: number, step: number, count: number): Pair[] {
  return range(count).map((at) => points[(start + at * step) % points.length]);
}

/** Split radix in its conjugate-pair form, in which the two twiddles of a butterfly share their constants. */
function splitRadix(graph: Graph, points: readonly Pair[]): Pair[] {
  const size = points.length;
  const quarter = size / 4;
  const evens = dft(graph, every(points, 0, 2, 2 * quarter));
  const ahead = dft(graph, every(points, 1, 4, quarter));
  const behind = dft(graph, every(points, size - 1, 4, quarter));
  const bins = new Array<Pair>(size);
  for (let bin = 0; bin < quarter; bin++) {
    const a = rotate(graph, ahead[bin], size, bin);
    const b = rotate(graph, behind[bin], size, -bin);
    const total = graph.plus(a, b);
    const turned = rotate(graph, graph.minus(a, b), 4, 1);
    bins[bin] = graph.plus(evens[bin], total);
    bins[bin + 2 * quarter] = graph.minus(evens[bin], total);
    bins[bin + quarter] = graph.plus(evens[bin + quarter], turned);
    bins[bin + 3 * quarter] = graph.minus(evens[bin + quarter], turned);
  }
  return bins;
}

/** Coprime factors need no twiddles, and in straight-line code their permutations are free. */
function primeFactor(graph: Graph, points: readonly Pair[], height: number): Pair[] {
  const width = points.length / height;
  const columns = range(width).map((at) => dft(graph, every(points, at * height, width, height)));
  const rows = columns[0].map((_, row) =>
    dft(
      graph,
      columns.map((column) => column[row]),
    ),
  );
  return points.map((_, bin) => rows[bin % height][bin % width]);
}

function cooleyTukey(graph: Graph, points: readonly Pair[], height: number): Pair[] {
  const size = points.length;
  const width = size / height;
  const columns = range(width).map((at) => dft(graph, every(points, at, width, height)));
  const rows = columns[0].map((_, row) =>
    dft(
      graph,
      columns.map((column, at) => rotate(graph, column[row], size, at * row)),
    ),
  );
  return points.map((_, bin) => rows[bin % height][Math.floor(bin / height)]);
}

/**
 * The DFT of an odd prime length p. Points j and p − j are first replaced by their sum and their difference, which
 * serve both bin k and bin p − k. The sum is weighted by a root's even part and the difference by its odd part. In the
 * complex numbers those are purely real and purely imaginary, so this takes a quarter of the multiplications of a
 * matrix product.
 */
function oddPrime(graph: Graph, points: readonly Pair[]): Pair[] {
  const { ring } = graph;
  const size = points.length;
  const half = ring.reciprocal(2);
  const weights = (adjust: (part: number) => number): Pair[] =>
    points.map((_, exponent) => {
      const [root, inverse] = [ring.root(size, exponent), ring.root(size, -exponent)];
      const mean = (part: number): number => ring.multiply(half, ring.add(root[part], adjust(inverse[part])));
      return graph.pair([mean(0), mean(1)]);
    });
  const [cosines, sines] = [weights((part) => part), weights(ring.negate)];

  const lower = range(size >> 1).map((at) => at + 1);
  const folds = lower.map((at) => [
    graph.plus(points[at], points[size - at]),
    graph.minus(points[at], points[size - at]),
  ]);
  const bins = [folds.reduce((total, [sum]) => graph.plus(total, sum), points[0])];
  for (const bin of lower) {
    let even = points[0];
    let odd = graph.pair([0, 0]);
    for (let at = 1; 2 * at < size; at++) {
      even = graph.plus(even, graph.times(folds[at - 1][0], cosines[(at * bin) % size]));
      odd = graph.plus(odd, graph.times(folds[at - 1][1], sines[(at * bin) % size]));
    }
    bins[bin] = graph.plus(even, odd);
    bins[size - bin] = graph.minus(even, odd);
  }
  return bins;
}
