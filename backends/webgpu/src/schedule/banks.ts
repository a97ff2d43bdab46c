import type { LogicalBuffer } from '@omnifft/core/backend';
import { BANKS, type Limits } from '../limits.js';
import { type Geometry, standingOf, warpsOf } from './geometry.js';
import type { Site } from './steps.js';

/** How one component of a local lies in workgroup memory, for all the lines of a workgroup. */
export interface Region {
  readonly lineStride: number;
  readonly positionStride: number;
  /** The word's bits from here up are folded into its bank by exclusive or, which costs no memory. 0 for none. */
  readonly swizzle: number;
}

export function wordsFor(local: LogicalBuffer, { linesPerGroup }: Geometry): number {
  return Math.ceil((local.length * linesPerGroup) / BANKS) * BANKS;
}

/** The [line, position] that each active thread of a warp touches in one instruction. */
export type Request = readonly (readonly [number, number])[];

export function requestsOf({ turn, access }: Site, geometry: Geometry, warps = warpsOf(geometry)): Request[] {
  return warps.map((threads) =>
    threads.flatMap((thread): [number, number][] => {
      const standing = standingOf(geometry, turn, thread);
      const position = standing.positionOf(access);
      return position === undefined ? [] : [[standing.lineInGroup, position]];
    }),
  );
}

/** The most different words that fall in one bank: 1 means no conflict. */
export function waysOf(request: Request, { lineStride, positionStride, swizzle }: Region): number {
  const words = new Set(request.map(([line, position]) => line * lineStride + position * positionStride));
  const perBank = new Uint8Array(BANKS);
  for (const word of words) perBank[(swizzle > 0 ? word ^ (word >> swizzle) : word) % BANKS]++;
  return Math.max(...perBank);
}

/** Tries each order and swizzle on a sample of the requests that write and read a local. */
export function chooseRegion(
  local: LogicalBuffer,
  writes: readonly Site[],
  reads: readonly Site[],
  geometry: Geometry,
  { without }: Limits,
): Region {
  const warps = warpsOf(geometry).slice(0, 2);
  const sample = [writes, reads].flatMap((sites) => [sites[0], sites[sites.length >> 1]]).filter(Boolean);
  const requests = sample.flatMap((site) => requestsOf(site, geometry, warps));
  const orders = [
    { lineStride: local.length, positionStride: 1 },
    { lineStride: 1, positionStride: geometry.linesPerGroup },
  ];
  let best = { region: { ...orders[0], swizzle: 0 }, cost: Infinity };
  if (without?.includes('swizzle')) return best.region;
  for (let swizzle = 0; 2 ** swizzle < wordsFor(local, geometry); swizzle++) {
    for (const order of orders) {
      const region = { ...order, swizzle };
      const cost = requests.reduce((total, request) => total + waysOf(request, region) ** 2, 0);
      if (cost < best.cost) best = { region, cost };
    }
  }
  return best.region;
}
