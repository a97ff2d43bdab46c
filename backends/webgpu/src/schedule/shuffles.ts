import type { Limits } from '../limits.js';
import { type Geometry, standingOf } from './geometry.js';
import type { Site } from './steps.js';

/** An exchange with no memory: swaps between a bit of the thread's number and a bit of the register's. */
export interface Network {
  /** Each pairs up the registers, which are numbered as the writes are. */
  readonly swaps: readonly { readonly bit: number; readonly pairs: readonly (readonly [number, number])[] }[];
  /** For each read, the register that ends up holding it. */
  readonly sources: readonly number[];
}

/** An element's number is the sum of its register's offset and a weight for each set bit of its thread. */
interface Distribution {
  readonly weights: number[];
  readonly offsets: number[];
}

const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

/** Undefined unless the exchange only permutes the bits of elements' numbers, and stays within any subgroup. */
export function networkFor(
  writes: readonly Site[],
  reads: readonly Site[],
  geometry: Geometry,
  { subgroups, without }: Limits,
): Network | undefined {
  if (without?.includes('shuffles')) return undefined;
  // Only whole subgroups are sure to have every lane.
  if (!subgroups || geometry.threads % subgroups.most !== 0 || !isPowerOfTwo(geometry.threads) || writes.length < 2)
    return undefined;
  const [from, to] = [writes, reads].map((sites) => distributionOf(sites, geometry));
  if (!from || !to || from.weights.some((weight, bit) => 2 ** bit >= subgroups.least && weight !== to.weights[bit]))
    return undefined;

  const { weights, offsets } = from;
  const swaps: Network['swaps'][number][] = [];
  const swap = (bit: number, incoming: number): void => {
    const pairs = offsets.flatMap((offset, low): [number, number][] =>
      offset & incoming ? [] : [[low, offsets.indexOf(offset | incoming)]],
    );
    for (const [low, high] of pairs) offsets[high] = offsets[low] | weights[bit];
    weights[bit] = incoming;
    swaps.push({ bit, pairs });
  };
  for (const [bit, wanted] of to.weights.entries()) {
    if (weights[bit] === wanted) continue;
    // A bit that another thread bit holds goes by way of the registers.
    if (weights.includes(wanted)) swap(weights.indexOf(wanted), Math.min(...offsets.filter((offset) => offset > 0)));
    swap(bit, wanted);
  }
  return { swaps, sources: to.offsets.map((offset) => offsets.indexOf(offset)) };
}

function distributionOf(sites: readonly Site[], geometry: Geometry): Distribution | undefined {
  const { length } = sites[0].access.buffer;
  const elements = length * geometry.linesPerGroup;
  if (sites.length * geometry.threads !== elements || !isPowerOfTwo(elements)) return undefined;
  const elementOf = ({ turn, access }: Site, thread: number): number => {
    const standing = standingOf(geometry, turn, thread);
    return standing.lineInGroup * length + (standing.positionOf(access) ?? Number.NaN);
  };
  const offsets = sites.map((site) => elementOf(site, 0));
  const weights = Array.from(
    { length: Math.log2(geometry.threads) },
    (_, bit) => elementOf(sites[0], 2 ** bit) - offsets[0],
  );
  const threadBits = weights.reduce((bits, weight) => bits | weight, 0);
  if (!weights.every(isPowerOfTwo) || new Set(weights).size < weights.length) return undefined;
  if (new Set(offsets).size < offsets.length || offsets.some((offset) => offset & threadBits)) return undefined;

  for (let thread = 0; thread < geometry.threads; thread++) {
    const share = weights.reduce((total, weight, bit) => total + weight * ((thread >> bit) & 1), 0);
    if (sites.some((site, register) => elementOf(site, thread) !== offsets[register] + share)) return undefined;
  }
  return { weights, offsets };
}
