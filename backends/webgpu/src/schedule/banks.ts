import type { LogicalBuffer } from '@omnifft/core/backend';
import { BANKS, type Limits } from '../limits.js';
import { type Geometry, threadCountersOf, warpsOf } from './geometry.js';
import type { MemoryReference } from './instructions.js';

/** How one component of a tile's local buffer lies in workgroup memory, for all the lines of a workgroup. */
export interface SharedLayout {
  readonly lineStride: number;
  readonly positionStride: number;
  /**
   * A word's address is shifted right by this many bits and XORed into its bank number. That spreads strided accesses
   * over the banks without the memory that padding would cost. 0 means no swizzle.
   */
  readonly swizzle: number;
}

/** The words that one component of a local takes, rounded up so that a swizzle stays within them. */
export function wordsFor(local: LogicalBuffer, { linesPerGroup }: Geometry): number {
  return Math.ceil((local.length * linesPerGroup) / BANKS) * BANKS;
}

/** The [line, position] that each active thread of a warp touches in one instruction. */
export type WarpRequest = readonly (readonly [number, number])[];

export function requestsOf(
  { block, access }: MemoryReference,
  geometry: Geometry,
  warps = warpsOf(geometry),
): WarpRequest[] {
  return warps.map((threads) =>
    threads.flatMap((thread): [number, number][] => {
      const counters = threadCountersOf(geometry, block, thread);
      const position = counters.positionOf(access);
      return position === undefined ? [] : [[counters.lineInGroup, position]];
    }),
  );
}

/** The largest number of different words that a request asks of one bank. 1 means that there is no conflict. */
export function waysOf(request: WarpRequest, { lineStride, positionStride, swizzle }: SharedLayout): number {
  const words = new Set(request.map(([line, position]) => line * lineStride + position * positionStride));
  const perBank = new Uint8Array(BANKS);
  for (const word of words) perBank[(swizzle > 0 ? word ^ (word >> swizzle) : word) % BANKS]++;
  return Math.max(...perBank);
}

/**
 * Chooses the layout with the fewest bank conflicts, by trying each order and swizzle on a sample of the requests that
 * write and read the local.
 */
export function chooseSharedLayout(
  local: LogicalBuffer,
  writes: readonly MemoryReference[],
  reads: readonly MemoryReference[],
  geometry: Geometry,
  { without }: Limits,
): SharedLayout {
  const warps = warpsOf(geometry).slice(0, 2);
  const sample = [writes, reads]
    .flatMap((references) => [references[0], references[references.length >> 1]])
    .filter(Boolean);
  const requests = sample.flatMap((reference) => requestsOf(reference, geometry, warps));
  const orders = [
    { lineStride: local.length, positionStride: 1 },
    { lineStride: 1, positionStride: geometry.linesPerGroup },
  ];
  let best = { layout: { ...orders[0], swizzle: 0 }, cost: Infinity };
  if (without?.includes('swizzle')) return best.layout;
  for (let swizzle = 0; 2 ** swizzle < wordsFor(local, geometry); swizzle++) {
    for (const order of orders) {
      const layout = { ...order, swizzle };
      const cost = requests.reduce((total, request) => total + waysOf(request, layout) ** 2, 0);
      if (cost < best.cost) best = { layout, cost };
    }
  }
  return best.layout;
}
