import type { Chunk, ChunkPass, PassOperand } from '@omnifft/core/internal';
import { byReach, denseLayout, leastChunk, product, reachOf, scalarsPer } from '@omnifft/core/internal';

/** A pass whose chunk size has been chosen. All chunks have one shape; a chunk that overruns the array is padded. */
export interface Cut extends Chunk {
  readonly pass: ChunkPass;
  readonly chunks: number;
  /** The first point of a chunk's output. */
  startOf(chunk: number): number[];
}

export interface Sizes {
  /** The most scalars that one array of a chunk may have. */
  readonly capacity: number;
  /** The scalars that such an array should have, according to whether its lines are contiguous or strided. */
  readonly preferred: { readonly contiguous: number; readonly strided: number };
  readonly fewestChunks: number;
}

/** Chooses the shape of a pass's chunks. */
export function cutOf(pass: ChunkPass, { capacity, preferred, fewestChunks }: Sizes): Cut {
  const { output, lengths } = pass;
  const sides = [...pass.inputs, output];
  const reach = output.shape.map((_, axis) =>
    Math.min(...sides.map((side) => (side.whole.includes(axis) ? Infinity : reachOf(side)[axis]))),
  );
  const axes = byReach(output.shape.keys(), reach).filter((axis) => !output.whole.includes(axis));
  const counts = output.shape.map((_, axis) => lengths?.get(axis) ?? 1);
  const shapeOf = ({ shape, whole }: PassOperand): number[] =>
    shape.map((length, axis) => (whole.includes(axis) ? length : counts[axis] + length - output.shape[axis]));
  const piecesOf = (axis: number): number => Math.ceil(output.shape[axis] / counts[axis]);

  const line = Math.max(...sides.map((side) => product(shapeOf(side)) * scalarsPer(side)));
  const wide = Math.max(...sides.map((side) => leastChunk(side.whole, { ...side, reach: reachOf(side) })));
  const room = Math.min(capacity, Math.max(wide > line ? preferred.strided : preferred.contiguous, wide)) / line;
  let lines = Math.max(1, Math.floor(Math.min(room, product(axes.map(piecesOf)) / fewestChunks)));
  // A chunk grows first along the axes with the smallest strides, so that it consists of a few long runs.
  for (const axis of axes.filter((each) => !lengths?.has(each))) {
    const length = output.shape[axis];
    counts[axis] = Math.ceil(length / Math.ceil(length / lines));
    lines = Math.max(1, Math.floor(lines / length));
  }

  return {
    pass,
    chunks: product(axes.map(piecesOf)),
    inputs: pass.inputs.map((side, at) => denseLayout({ ...side, shape: shapeOf(side) }, reachOf(side), String(at))),
    output: denseLayout({ ...output, shape: shapeOf(output) }, reachOf(output)),
    startOf(chunk) {
      const start = counts.map(() => 0);
      let rest = chunk;
      for (const axis of axes) {
        start[axis] = (rest % piecesOf(axis)) * counts[axis];
        rest = Math.floor(rest / piecesOf(axis));
      }
      return start;
    },
  };
}
