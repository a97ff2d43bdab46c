import type { Access, LogicalBuffer, Loop, Tile } from '@omnifft/core/backend';
import { coalesced } from '@omnifft/core/internal';
import { identityOf, loadsIn, scaled, termsKey } from '@omnifft/core/ir';
import { Body } from './body.js';
import { type Layout, planesOf } from './layout.js';
import type { KernelCall } from './program.js';
import { LINE_BYTES } from './staggered-allocator.js';

/** A buffer up to this size stays in the L2 cache, and needs no prefetching. */
const CACHED_BYTES = 2 ** 20;
/** The hardware prefetches contiguous runs longer than this by itself. */
const LONGEST_RUN_BYTES = 2 ** 13;

export interface PrefetchContext {
  readonly scalarBytes: number;
  readonly slotOf: ReadonlyMap<LogicalBuffer, number>;
  layoutOf(buffer: LogicalBuffer): Layout;
}

/**
 * Returns kernel calls that prefetch each cache line of main memory that one iteration of a tile will read. Inside a
 * tile, a butterfly reads runs that are too short for the hardware to prefetch, and its body is too long for many cache
 * misses to be in flight at once.
 */
export function prefetchesFor(tile: Tile, repeats: readonly Loop[], context: PrefetchContext): KernelCall[] {
  if (tile.stages.some(({ kind }) => kind === 'tile')) return [];
  const distinct = new Map<string, Access>();
  for (const access of loadsIn(tile)) {
    const { buffer, index, guards, gather } = access;
    if (buffer.length * buffer.components * context.scalarBytes <= CACHED_BYTES || tile.locals.includes(buffer))
      continue;
    const own = coalesced(index.terms.filter(({ loop }) => !repeats.includes(loop)));
    if (own.length === 0 || guards.length > 0 || gather) continue;
    const outer = index.terms.filter(({ loop }) => repeats.includes(loop));
    distinct.set(
      `${identityOf(buffer)} ${termsKey(outer)} ${own.map(({ loop, stride }) => [loop.extent, stride])}`,
      access,
    );
  }
  return [...distinct.values()].flatMap((access) => touching(access, repeats, context));
}

function touching({ buffer, index }: Access, repeats: readonly Loop[], context: PrefetchContext): KernelCall[] {
  const { pitch, starts } = planesOf(buffer, context.layoutOf(buffer));
  const { offset, terms } = scaled(index, pitch * context.scalarBytes);
  const runs = coalesced(terms.filter(({ loop }) => !repeats.includes(loop)));
  if (runs[0].loop.extent * Math.abs(runs[0].stride) > LONGEST_RUN_BYTES && Math.abs(runs[0].stride) < LINE_BYTES)
    return [];
  const loops = runs.toReversed().map(({ loop, stride }) => {
    const perLine = Math.max(1, Math.floor(LINE_BYTES / Math.abs(stride)));
    return { count: Math.ceil(loop.extent / perLine), steps: [stride * perLine] };
  });
  const body = new Body();
  for (const start of starts) body.transfer('prefetch', { cursor: 0, offset: start * context.scalarBytes, when: [] });
  const start = {
    base: context.slotOf.get(buffer),
    index: { offset, terms: terms.filter(({ loop }) => repeats.includes(loop)) },
  };
  return [{ kernel: { lanes: 1, cursors: 1, loops, body: body.instructions }, arguments: [start] }];
}
