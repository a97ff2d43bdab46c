import {
  type Butterfly,
  type Leaf,
  type LogicalBuffer,
  lowerLeaf,
  type PlanIR,
  type Stage,
  type Tile,
} from '@omnifft/core/backend';
import {
  columnWidening,
  inlineSingleTiles,
  runTilesInPlace,
  unfoldRead,
  unfoldWrites,
  widenTile,
} from '@omnifft/core/ir';
import { Shape } from './shape.js';
import { TILE_LIMITS } from './target.js';

/** Short rows are grouped into tiles of up to this many elements, so that each call of a kernel has enough work. */
const SHARED_ROW_ELEMENTS = 1024;

export interface Schedule {
  readonly plan: PlanIR;
  readonly shapes: ReadonlyMap<Leaf, Shape>;
}

/**
 * Adapts a plan to this backend. It widens the tiles, and moves the work that is fused into a butterfly's reads and
 * writes out to map stages until `isPrinted` accepts the butterfly's shape.
 */
export function schedule(original: PlanIR, isPrinted: (shape: Shape) => boolean): Schedule {
  const shapes = new Map<Leaf, Shape>();
  const shapeOf = (leaf: Leaf): Shape => {
    const shape = shapes.get(leaf) ?? new Shape(lowerLeaf(leaf, original.arithmetic));
    shapes.set(leaf, shape);
    return shape;
  };

  const unfold = (whole: Butterfly, buffers: LogicalBuffer[]): Leaf[] => {
    if (isPrinted(shapeOf(whole))) return [whole];
    const [front, back] = [unfoldRead(whole, 2), unfoldWrites(whole, 2)];
    if (isPrinted(shapeOf(back.butterfly))) {
      buffers.push(back.buffer);
      return [back.butterfly, back.map];
    }
    buffers.push(front.buffer);
    if (isPrinted(shapeOf(front.butterfly))) return [front.map, front.butterfly];
    const both = unfoldWrites(front.butterfly, 2);
    buffers.push(both.buffer);
    return [front.map, both.butterfly, both.map];
  };

  const arrange = (stages: readonly Stage[], buffers: LogicalBuffer[]): Stage[] =>
    stages.flatMap((stage): Stage[] => {
      if (stage.kind === 'tile') {
        return widened(stage).map((tile) => {
          const locals = [...tile.locals];
          return { ...tile, stages: arrange(tile.stages, locals), locals };
        });
      }
      const leaves = stage.kind === 'map' ? [stage] : unfold(stage, buffers);
      for (const leaf of leaves) shapeOf(leaf);
      return leaves;
    });

  const plan = runTilesInPlace(inlineSingleTiles(original));
  const temporaries = [...plan.temporaries];
  return { plan: inlineSingleTiles({ ...plan, stages: arrange(plan.stages, temporaries), temporaries }), shapes };
}

function widened(tile: Tile): Tile[] {
  if (tile.stages.some(({ kind }) => kind === 'tile')) return [tile];
  const loop = tile.loops[tile.loops.length - 1];
  const fitting = Math.floor(SHARED_ROW_ELEMENTS / Math.max(1, ...tile.locals.map(({ length }) => length)));
  const rows = { loop, width: Math.min(loop.extent, fitting), interleaved: true };
  const widening = columnWidening(tile, TILE_LIMITS.width) ?? rows;
  return widening.width > 1 ? widenTile(tile, widening) : [tile];
}
