import { type Index, iterationsOf, rowMajor } from '../affine.js';
import { load, RESULT, store } from '../expressions.js';
import type { Butterfly, LogicalBuffer, MapStage } from '../nodes.js';
import { rewriteStage } from '../traverse.js';
import { mergeLoops } from './merge-loops.js';

// For a backend whose butterflies cannot carry arbitrary expressions: these move one side into a map of its own.

export interface Unfolded {
  readonly butterfly: Butterfly;
  readonly map: MapStage;
  /** The temporary between the two. */
  readonly buffer: LogicalBuffer;
}

function between(
  { point, loops }: Butterfly,
  components: 1 | 2,
): { map: MapStage; buffer: LogicalBuffer; index: Index } {
  const all = [point, ...loops];
  const buffer = { name: 'unfolded', length: iterationsOf(all), components };
  return { map: { kind: 'map', loops: all, writes: [] }, buffer, index: rowMajor(all) };
}

/** The map runs first. */
export function unfoldRead(stage: Butterfly, components: 1 | 2): Unfolded {
  const { map, buffer, index } = between(stage, components);
  const butterfly = { ...stage, read: load(buffer, index) };
  return { butterfly, map: mergeLoops({ ...map, writes: [store(buffer, index, stage.read)] }), buffer };
}

/** The map runs second. */
export function unfoldWrites(stage: Butterfly, components: 1 | 2): Unfolded {
  const { map, buffer, index } = between(stage, components);
  const butterfly = { ...stage, writes: [store(buffer, index, RESULT)] };
  const loaded = load(buffer, index);
  const rest = rewriteStage(
    { ...map, writes: stage.writes },
    { terminal: (node) => (node.op === 'result' ? loaded : node) },
  );
  return { butterfly, map: mergeLoops(rest), buffer };
}
