import type { Limits } from '../limits.js';
import { type Geometry, threadCountersOf } from './geometry.js';
import type { MemoryReference } from './instructions.js';

/**
 * An exchange between threads that needs no workgroup memory. It is a sequence of swaps, each between one bit of the
 * thread's number and one bit of the register's.
 */
export interface ShuffleNetwork {
  /**
   * Each swap names a bit of the thread's number, and the pairs of registers that it acts on. Registers are numbered in
   * the order of the writes.
   */
  readonly swaps: readonly { readonly bit: number; readonly pairs: readonly (readonly [number, number])[] }[];
  /** For each read, the register that ends up holding it. */
  readonly sources: readonly number[];
}

/**
 * Which thread and register hold each element. An element's number is the sum of its register's offset and a weight for
 * each set bit of its thread's number.
 */
interface Distribution {
  readonly weights: number[];
  readonly offsets: number[];
}

const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

/**
 * The shuffles that carry out an exchange. Undefined unless the exchange only permutes the bits of elements' numbers,
 * and stays within the smallest subgroup that the device may use.
 */
export function shuffleNetworkFor(
  writes: readonly MemoryReference[],
  reads: readonly MemoryReference[],
  geometry: Geometry,
  { subgroups, without }: Limits,
): ShuffleNetwork | undefined {
  if (without?.includes('shuffles')) return undefined;
  // The workgroup must consist of whole subgroups, or a shuffle might read a lane that does not exist.
  if (!subgroups || geometry.threads % subgroups.most !== 0 || !isPowerOfTwo(geometry.threads) || writes.length < 2)
    return undefined;
  const [from, to] = [writes, reads].map((references) => distributionOf(references, geometry));
  if (!from || !to || from.weights.some((weight, bit) => 2 ** bit >= subgroups.least && weight !== to.weights[bit]))
    return undefined;

  const { weights, offsets } = from;
  const swaps: ShuffleNetwork['swaps'][number][] = [];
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
    // A swap cannot exchange two bits of the thread's number, so the wanted bit is first moved into the registers.
    if (weights.includes(wanted)) swap(weights.indexOf(wanted), Math.min(...offsets.filter((offset) => offset > 0)));
    swap(bit, wanted);
  }
  return { swaps, sources: to.offsets.map((offset) => offsets.indexOf(offset)) };
}

function distributionOf(references: readonly MemoryReference[], geometry: Geometry): Distribution | undefined {
  const { length } = references[0].access.buffer;
  const elements = length * geometry.linesPerGroup;
  if (references.length * geometry.threads !== elements || !isPowerOfTwo(elements)) return undefined;
  const elementOf = ({ block, access }: MemoryReference, thread: number): number => {
    const counters = threadCountersOf(geometry, block, thread);
    return counters.lineInGroup * length + (counters.positionOf(access) ?? Number.NaN);
  };
  const offsets = references.map((reference) => elementOf(reference, 0));
  const weights = Array.from(
    { length: Math.log2(geometry.threads) },
    (_, bit) => elementOf(references[0], 2 ** bit) - offsets[0],
  );
  const threadBits = weights.reduce((bits, weight) => bits | weight, 0);
  if (!weights.every(isPowerOfTwo) || new Set(weights).size < weights.length) return undefined;
  if (new Set(offsets).size < offsets.length || offsets.some((offset) => offset & threadBits)) return undefined;

  for (let thread = 0; thread < geometry.threads; thread++) {
    const share = weights.reduce((total, weight, bit) => total + weight * ((thread >> bit) & 1), 0);
    if (references.some((reference, register) => elementOf(reference, thread) !== offsets[register] + share))
      return undefined;
  }
  return { weights, offsets };
}
