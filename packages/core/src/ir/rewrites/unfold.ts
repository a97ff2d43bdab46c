import { type Index, iterationsOf, rowMajor } from '../affine.js';
import { load, RESULT, store } from '../expressions.js';
import type { Butterfly, LogicalBuffer, MapStage } from '../nodes.js';
import { rewriteStage } from '../traverse.js';
import { mergeLoops } from './merge-loops.js';

// These functions serve a backend whose butterflies cannot evaluate arbitrary expressions. Each moves the reading or
// the writing side of a butterfly into a separate map stage.

/** The two stages that replace a butterfly. */
export interface Unfolded {
  readonly butterfly: Butterfly;
  readonly map: MapStage;
  /** The new temporary that carries values between the two stages. The caller must provide its memory. */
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

/**
 * Splits a butterfly into a map that evaluates its `read` expression into a new temporary, and a butterfly that only
 * loads from there. The map must run first. The temporary is row-major, with the point as its slowest axis and then the
 * butterfly's loops, and its elements have `components` scalars.
 */
export function unfoldRead(stage: Butterfly, components: 1 | 2): Unfolded {
  const { map, buffer, index } = between(stage, components);
  const butterfly = { ...stage, read: load(buffer, index) };
  return { butterfly, map: mergeLoops({ ...map, writes: [store(buffer, index, stage.read)] }), buffer };
}

/**
 * Splits a butterfly into a butterfly that only stores its DFT in a new temporary, and a map that performs the original
 * writes from there. The map must run second. The temporary is laid out as for `unfoldRead`.
 */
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
