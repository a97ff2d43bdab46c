import { along, type Index, type Loop, scaled, strideOf, substitute, sum } from '../affine.js';
import type { Access, LogicalBuffer, Stage, Tile } from '../nodes.js';
import { loadsIn, rewriteStage, storesIn } from '../traverse.js';
import { mergeLoops } from './merge-loops.js';

/** How `widenTile` groups the iterations of a tile. The data of one iteration is called a line. */
export interface Widening {
  /** One of the tile's loops. */
  readonly loop: Loop;
  /** How many of its iterations run together. */
  readonly width: number;
  /**
   * If true, the locals hold element 0 of every line, then element 1, and so on. If false, they hold whole lines in
   * turn.
   */
  readonly interleaved: boolean;
  /** Unused elements after each line, where they are not interleaved. */
  readonly gap?: number;
}

/**
 * Returns one or two tiles that replace the given tile and work on `widening.width` lines in each iteration, with
 * locals that are larger to match. A backend uses this so that neighbouring lines share cache lines, vectors or a
 * workgroup. The second tile takes the lines left over when the width does not divide the loop's extent.
 */
export function widenTile(tile: Tile, widening: Widening): Tile[] {
  const { loop, width } = widening;
  const [whole, leftover] = [Math.floor(loop.extent / width), loop.extent % width];
  return [
    ...(whole > 0 ? [widenRange(tile, widening, 0, whole)] : []),
    ...(leftover > 0 ? [widenRange(tile, { ...widening, width: leftover }, whole * width, 1)] : []),
  ];
}

function widenRange(tile: Tile, { loop, width, interleaved, gap = 0 }: Widening, start: number, count: number): Tile {
  const group = { name: loop.name, extent: count };
  const line = { name: 'w', extent: width };
  const pitchOf = ({ length }: LogicalBuffer): number => length + (interleaved ? 0 : gap);
  const widened = new Map(tile.locals.map((local) => [local, { ...local, length: pitchOf(local) * width }]));

  const index = (old: Index): Index => substitute(old, loop, sum(start, along(group, width), along(line)));
  const access = (old: Access): Access => {
    const buffer = widened.get(old.buffer);
    if (!buffer) return old;
    if (!interleaved) return { ...old, buffer, index: sum(old.index, along(line, pitchOf(old.buffer))) };
    const gather = old.gather && { ...old.gather, stride: old.gather.stride * width };
    return { ...old, buffer, gather, index: sum(scaled(old.index, width), along(line)) };
  };
  const stages = tile.stages.map((stage): Stage => {
    const loops = interleaved ? [...stage.loops, line] : [line, ...stage.loops];
    return mergeLoops({ ...rewriteStage(stage, { index, access }), loops });
  });
  const loops = tile.loops.map((other) => (other === loop ? group : other)).filter(({ extent }) => extent > 1);
  return { kind: 'tile', loops, locals: [...widened.values()], stages };
}

/**
 * Returns a widening of at most `width` lines for a tile whose lines are columns in memory, so that its accesses use
 * whole cache lines, or undefined if the lines are not columns. The locals are interleaved if the tile writes columns.
 * Any transpose then falls in the first pass, where it is cheap because the outputs are adjacent, and not in the last
 * pass, where it is expensive.
 */
export function columnWidening(tile: Tile, width: number): Widening | undefined {
  const written = columnLoop(tile, storesIn(tile));
  const loop = written ?? columnLoop(tile, loadsIn(tile));
  return loop && { loop, width: Math.min(width, loop.extent), interleaved: written !== undefined };
}

/** The tile's loop, if any, whose lines lie closer together than the points of one line. */
function columnLoop(tile: Tile, accesses: readonly Access[]): Loop | undefined {
  const outside = accesses.filter(({ buffer }) => !tile.locals.includes(buffer));
  const steps = outside.flatMap(({ index, gather }) => [
    ...index.terms,
    ...(gather ? [{ loop: undefined, stride: gather.stride }] : []),
  ]);
  const least = Math.min(...steps.map(({ stride }) => Math.abs(stride)));
  return tile.loops.find((loop) => outside.some(({ index }) => Math.abs(strideOf(index, loop)) === least));
}
