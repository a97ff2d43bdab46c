import type { Chunk, ChunkPass, PassOperand } from '@omnifft/core/internal';
import {
  absoluteStridesOf,
  denseLayout,
  leastChunk,
  product,
  scalarsPer,
  sortedByStride,
} from '@omnifft/core/internal';

/** A pass whose chunk size has been chosen. All chunks have one shape; a chunk that overruns the array is padded. */
export interface PassPartition extends Chunk {
  readonly pass: ChunkPass;
  readonly chunks: number;
  /** The first point of a chunk's output. */
  startOf(chunk: number): number[];
}

export interface ChunkSizes {
  /** The most scalars that one array of a chunk may have. */
  readonly capacity: number;
  /** The scalars that such an array should have, according to whether its lines are contiguous or strided. */
  readonly preferred: { readonly contiguous: number; readonly strided: number };
  readonly fewestChunks: number;
}

/** Chooses the shape of a pass's chunks. */
export function partitionPass(pass: ChunkPass, { capacity, preferred, fewestChunks }: ChunkSizes): PassPartition {
  const { output, lengths } = pass;
  const operands = [...pass.inputs, output];
  const absoluteStrides = output.shape.map((_, axis) =>
    Math.min(
      ...operands.map((operand) => (operand.whole.includes(axis) ? Infinity : absoluteStridesOf(operand)[axis])),
    ),
  );
  const axes = sortedByStride(output.shape.keys(), absoluteStrides).filter((axis) => !output.whole.includes(axis));
  const counts = output.shape.map((_, axis) => lengths?.get(axis) ?? 1);
  const shapeOf = ({ shape, whole }: PassOperand): number[] =>
    shape.map((length, axis) => (whole.includes(axis) ? length : counts[axis] + length - output.shape[axis]));
  const piecesOf = (axis: number): number => Math.ceil(output.shape[axis] / counts[axis]);

  const line = Math.max(...operands.map((operand) => product(shapeOf(operand)) * scalarsPer(operand)));
  const wide = Math.max(
    ...operands.map((operand) =>
      leastChunk(operand.whole, { ...operand, absoluteStrides: absoluteStridesOf(operand) }),
    ),
  );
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
    inputs: pass.inputs.map((operand, at) =>
      denseLayout({ ...operand, shape: shapeOf(operand) }, absoluteStridesOf(operand), String(at)),
    ),
    output: denseLayout({ ...output, shape: shapeOf(output) }, absoluteStridesOf(output)),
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
