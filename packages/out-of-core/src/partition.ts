import type { Chunk, ChunkPass, PassOperand } from '@omnifft/core/internal';
import {
  absoluteStridesOf,
  denseLayout,
  leastChunk,
  product,
  rowMajorStrides,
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
  const { output, lengths, leastLength = 1, mostLines = Infinity } = pass;
  const operands = [...pass.inputs, output];
  const absoluteStrides = output.shape.map((_, axis) =>
    Math.min(...operands.map((operand) => (operand.whole.includes(axis) ? Infinity : orderOf(operand)[axis]))),
  );
  const axes = sortedByStride(output.shape.keys(), absoluteStrides).filter((axis) => !output.whole.includes(axis));
  const counts = output.shape.map((_, axis) => lengths?.get(axis) ?? 1);
  const shapeOf = ({ shape, whole }: PassOperand): number[] =>
    shape.map((length, axis) => (whole.includes(axis) ? length : counts[axis] + length - output.shape[axis]));
  const piecesOf = (axis: number): number => Math.ceil(output.shape[axis] / counts[axis]);
  const sizeOf = (operand: PassOperand): number => product(shapeOf(operand)) * scalarsPer(operand);

  const line = Math.max(...operands.map(sizeOf));
  const wide = Math.max(
    ...operands.map((operand) => leastChunk(operand.whole, { ...operand, absoluteStrides: orderOf(operand) })),
  );
  const room = Math.min(capacity, Math.max(wide > line ? preferred.strided : preferred.contiguous, wide));
  let lines = Math.min(product(axes.map(piecesOf)) / fewestChunks, mostLines);
  // A chunk grows first along the axes with the smallest strides, so that it consists of a few long runs.
  for (const axis of axes.filter((each) => !lengths?.has(each))) {
    const length = output.shape[axis];
    const growing = operands.filter(({ whole }) => !whole.includes(axis));
    const overlapOf = ({ shape }: PassOperand): number => shape[axis] - length;
    const fitting = growing.map((operand) => (room * (1 + overlapOf(operand))) / sizeOf(operand) - overlapOf(operand));
    const least = growing.some((operand) => overlapOf(operand) > 0) ? leastLength : 1;
    const most = Math.max(least, Math.floor(Math.min(lines, ...fitting)));
    counts[axis] = Math.ceil(length / Math.ceil(length / most));
    lines /= length;
  }

  return {
    pass,
    chunks: product(axes.map(piecesOf)),
    inputs: pass.inputs.map((operand, at) =>
      denseLayout({ ...operand, shape: shapeOf(operand) }, orderOf(operand), String(at)),
    ),
    output: denseLayout({ ...output, shape: shapeOf(output) }, orderOf(output)),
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

/** Strides whose order is that of the axes in the memory of an operand's chunks. */
function orderOf(operand: PassOperand): number[] {
  return operand.isRowMajor ? rowMajorStrides(operand.shape) : absoluteStridesOf(operand);
}
