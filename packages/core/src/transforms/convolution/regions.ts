// Along each axis, a direct convolution sums over the positions of whichever operand is shorter there. Those positions
// are called taps here. Near the ends of the result some taps meet no sample of the longer operand, and their products
// need guards, which on a CPU cost several times as much as the products. So the work is divided into boxes of outputs
// and taps, of which the large ones need no guard.

import { around, type Box, interval, sliced, volumeOf } from './boxes.js';
import type { Span } from './operands.js';

/** A box of outputs, and the taps that add to them. */
export interface Region {
  readonly outputs: Box;
  /** Boxes of taps whose products are taken several to an iteration. */
  readonly unrolled: readonly Box[];
  /** Boxes of taps whose products are taken one at a time, so that the guards of all of them are the same code. */
  readonly single: readonly Box[];
}

/** A smaller number of products is not worth the planning of more stages to spare it guards. */
const LEAST_PRODUCTS = 2 ** 16;
/** The number of pieces into which an end of the result is cut, if most of its products are to be spared guards. */
const EDGE_PIECES = 8;
/** The ends are cut into pieces if they have more than this share of the outputs. */
const EDGE_SHARE = 1 / 32;

function lengthsOf({ isCyclic, length, taps }: Span): [shorter: number, longer: number] {
  return isCyclic ? [Math.min(length, taps), Math.max(length, taps)] : [1, Infinity];
}

/** The taps that meet a sample for every output of a box, and those that do for some. */
function tapsFor(outputs: Box, spans: readonly Span[]): { every: Box; some: Box } {
  const [every, some] = [true, false].map((isEvery) =>
    spans.map((span, axis) => {
      const [shorter, longer] = lengthsOf(span);
      const first = span.start + outputs[axis].first;
      const last = first + outputs[axis].count - 1;
      return interval(
        Math.max(0, (isEvery ? last : first) - longer + 1),
        Math.min(shorter, (isEvery ? first : last) + 1),
      );
    }),
  );
  return { every, some };
}

/** The outputs for which every tap meets a sample. There may be none. */
export function interiorOf(spans: readonly Span[]): Box {
  return spans.map((span) => {
    const [shorter, longer] = lengthsOf(span);
    return interval(Math.max(0, shorter - 1 - span.start), Math.min(span.count, longer - span.start));
  });
}

/** The whole result as one region, for a device on which a guard costs less than another stage. */
export function wholeRegion(spans: readonly Span[]): Region {
  const outputs = spans.map(({ count }) => interval(0, count));
  return { outputs, unrolled: [tapsFor(outputs, spans).some], single: [] };
}

/** The result as regions in which only `single` taps need guards. */
export function regionsOf(spans: readonly Span[]): Region[] {
  const { outputs: whole } = wholeRegion(spans);
  const interior = interiorOf(spans);
  const edges = volumeOf(interior) > 0 ? around(interior, whole) : [whole];
  const pieces = edges.flatMap((edge) => {
    const { every, some } = tapsFor(edge, spans);
    const losses = some.map(({ count }, axis) => count / every[axis].count);
    const axis = losses.lastIndexOf(Math.max(...losses));
    const isCostly =
      volumeOf(edge) > EDGE_SHARE * volumeOf(whole) &&
      volumeOf(edge) * volumeOf(some) > EDGE_PIECES ** 2 * LEAST_PRODUCTS;
    return isCostly ? sliced(edge, axis, Math.ceil(edge[axis].count / EDGE_PIECES)) : [edge];
  });
  return [interior, ...pieces]
    .filter((outputs) => volumeOf(outputs) > 0)
    .map((outputs) => {
      const { every, some } = tapsFor(outputs, spans);
      const isWorthwhile = outputs === interior || volumeOf(outputs) * volumeOf(every) >= LEAST_PRODUCTS;
      return isWorthwhile
        ? { outputs, unrolled: [every], single: around(every, some) }
        : { outputs, unrolled: [], single: [some] };
    });
}
