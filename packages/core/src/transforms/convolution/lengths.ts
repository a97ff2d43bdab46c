import { nextSmooth } from '../../math/integers.js';
import type { Sweep } from '../../planner/grid.js';
import type { Search } from '../../planner/recipes/search.js';
import { convolutionOf, paddedLengths } from '../../planner/rules/convolution.js';
import type { Cycle } from './cyclic-filter.js';
import type { Span } from './operands.js';

interface CycleOptions {
  readonly real: boolean;
  /** Whether the result may be computed a block at a time. */
  readonly mayCut: boolean;
  /** Whether each run transforms the kernel as well as the signal. */
  readonly hasKernelPass: boolean;
}

/** A block longer than this many times the kernel saves too little overlap to pay for its extra passes. */
const LONGEST_BLOCK_IN_KERNELS = 16;
const SHORTEST_BLOCK = 256;

/** The shortest cyclic length that gives a span's points correctly. Wrap-around may corrupt the unwanted points. */
export function leastCycle({ length, taps, start, count }: Span): number {
  return Math.max(start + count, length + taps - 1 - start, taps);
}

/** The cheapest cyclic convolution that gives a span's points: all of them, or a block of them at a time. */
export function cycleFor(span: Span, sweep: Sweep, options: CycleOptions, search: Search): Cycle {
  const { axis, width } = sweep;
  const { taps, start, count } = span;
  const cycles = paddedLengths(leastCycle(span), search).map((padded) => ({ axis, length: padded, start, count }));

  const first = Math.max(SHORTEST_BLOCK, nextSmooth(1.25 * taps, [2]));
  const last = Math.max(4 * SHORTEST_BLOCK, LONGEST_BLOCK_IN_KERNELS * taps);
  for (let block = first; options.mayCut && block <= last && block - (taps - 1) < count; block *= 2) {
    cycles.push({ axis, length: block, start: taps - 1, count: block - (taps - 1) });
  }

  const costs = cycles.map((cycle) => {
    const task = { length: cycle.length, real: options.real, width, inTile: false };
    const roundTrips = Math.ceil(count / cycle.count) + (options.hasKernelPass ? 0.5 : 0);
    return roundTrips * convolutionOf(cycle.length, task, search).cost;
  });
  return cycles[costs.indexOf(Math.min(...costs))];
}
