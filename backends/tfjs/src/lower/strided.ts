import type { GraphBuilder, Node } from '../graph/graph.js';

/** The most axes that every backend can transpose. */
const MAX_RANK = 6;

/** One of the nested loops that step through a list of positions. */
interface Digit {
  readonly extent: number;
  readonly stride: number;
}

/**
 * Reads the values at these positions with a slice or a transpose, which unlike a gather need no table of indices.
 * Returns undefined if the positions are not regular enough for that.
 */
export function stridedRead(builder: GraphBuilder, source: Node, positions: Int32Array): Node | undefined {
  const digits = digitsOf(positions);
  if (!digits) return undefined;
  const [first, count] = [positions[0], positions.length];
  if (count === 1 || (digits.length === 1 && digits[0].stride === 1)) return builder.slice(source, first, count);

  // A read of exactly half the source, such as the real parts of interleaved data, is done by transposing the whole
  // source and slicing the result. The read of the other half then shares that transpose.
  const half = { extent: 2, stride: reachOf(digits) };
  const isHalf = source.size === 2 * count && (first === 0 || first === half.stride);
  if (source.size !== count && !isHalf) return undefined;
  const wanted = isHalf ? [half, ...digits] : digits;
  if (wanted.length > MAX_RANK || reachOf(wanted) !== source.size) return undefined;
  const stored = wanted.toSorted((a, b) => b.stride - a.stride);
  const [shape, order] = [stored.map(({ extent }) => extent), wanted.map((digit) => stored.indexOf(digit))];
  return builder.slice(builder.transpose(source, shape, order), first === 0 ? 0 : count, count);
}

/**
 * The length of the contiguous range that the digits cover, taking them from the stride of 1 up until one leaves a gap.
 */
function reachOf(digits: readonly Digit[]): number {
  let reach = 1;
  for (const { extent, stride } of digits.toSorted((a, b) => a.stride - b.stride)) {
    if (stride === reach) reach *= extent;
  }
  return reach;
}

/** The fewest nested loops that step through the positions, the outermost first; or undefined if none do. */
function digitsOf(positions: Int32Array): Digit[] | undefined {
  const digits: Digit[] = [];
  for (let block = 1; block < positions.length; ) {
    const stride = positions[block] - positions[0];
    let end = block;
    while (end < positions.length && positions[end] === positions[end - block] + stride) end++;
    const extent = Math.floor(end / block);
    if (extent < 2 || positions.length % (block * extent) !== 0) return undefined;
    digits.unshift({ extent, stride });
    block *= extent;
  }
  return digits;
}
